namespace CField.Importers;

/// <summary>What the options, or else the file, say of the gas.</summary>
/// <param name="Coupling">The dimensionless g.</param>
/// <param name="Mass">The atom's mass in u.</param>
/// <param name="Cutoff">The cutoff in 1/µm.</param>
/// <param name="Temperature">The temperature in nK.</param>
/// <param name="Periodic">Whether the field wraps round the box.</param>
internal sealed record StatedGas(double? Coupling, double? Mass, double? Cutoff, double? Temperature, bool Periodic)
{
    /// <summary>What final.h5 or an export says. Another program's g or mass may be in any units.</summary>
    public static StatedGas InFile(StoredArray field)
    {
        var isFinal = field.Attributes.ContainsKey("format_version") && field.Attributes.ContainsKey("mass_u");
        var isOurs = isFinal || field.Attributes.GetValueOrDefault("format") == "cfield-fields";
        double? Number(string name) => isOurs ? StatedUnits.Number(field, name) : null;
        double? Positive(string name) => Number(name) is > 0 and var value ? value : null;
        return new(
            Coupling: Number("g") is >= 0 and var coupling ? coupling : null,
            Mass: Positive("mass_u"),
            Cutoff: Positive("cutoff_per_um"),
            Temperature: Positive("temperature_nK"),
            Periodic: Number("periodic") != 0
        );
    }

    public StatedGas OverriddenBy(FieldOptions options) =>
        new(
            options.G ?? Coupling,
            options.Mass ?? Mass,
            options.Cutoff ?? Cutoff,
            options.Temperature ?? Temperature,
            options.Periodic && Periodic
        );

    /// <summary>Says which values come from the file, and which of them an option contradicts.</summary>
    public void Report(FieldOptions options, StepResult description)
    {
        (string Option, double? InFile, double? Given, string Unit)[] values =
        [
            ("g", Coupling, options.G, ""),
            ("mass", Mass, options.Mass, " u"),
            ("cutoff", Cutoff, options.Cutoff, " /um"),
            ("temperature", Temperature, options.Temperature, " nK"),
        ];
        List<string> taken = Periodic ? [] : ["periodic = false"];
        foreach (var (option, inFile, given, unit) in values.Where(value => value.InFile is not null))
        {
            if (given is null)
            {
                taken.Add(Invariant($"{option} = {inFile:G6}{unit}"));
            }
            else if (Math.Abs(given.Value - inFile!.Value) > 1e-3 * inFile)
            {
                description.Warnings.Add(Invariant($"The option '{option}' overrides the file's {inFile:G6}{unit}."));
            }
        }

        if (taken.Count > 0)
        {
            description.Notes.Add($"The file gives {string.Join(", ", taken)}.");
        }
    }
}
