namespace CField.Importers;

/// <summary>The coupling, the atom's mass in u and the cutoff in 1/µm, as far as the options or the file give them.</summary>
internal sealed record StatedGas(double? Coupling, double? Mass, double? Cutoff)
{
    /// <summary>What one of CField's own files says. Another program's g or mass may be in any units.</summary>
    public static StatedGas InFile(StoredArray field)
    {
        var isOurs = field.Attributes.ContainsKey("format_version") && field.Attributes.ContainsKey("mass_u");
        double? Number(string name) => isOurs ? StatedUnits.Number(field, name) : null;
        return new(
            Number("g") is >= 0 and var coupling ? coupling : null,
            Number("mass_u") is > 0 and var mass ? mass : null,
            Number("cutoff_per_um") is > 0 and var cutoff ? cutoff : null
        );
    }

    public StatedGas OverriddenBy(FieldOptions options) =>
        new(options.G ?? Coupling, options.Mass ?? Mass, options.Cutoff ?? Cutoff);

    /// <summary>Says which values come from the file, and which of them an option contradicts.</summary>
    public void Report(FieldOptions options, StepResult description)
    {
        (string Option, double? InFile, double? Given, string Unit)[] values =
        [
            ("g", Coupling, options.G, ""),
            ("mass", Mass, options.Mass, " u"),
            ("cutoff", Cutoff, options.Cutoff, " /um"),
        ];
        foreach (var (option, inFile, given, unit) in values.Where(value => value.InFile is not null))
        {
            if (given is null)
            {
                description.Notes.Add(Invariant($"The file gives {option} = {inFile:G6}{unit}."));
            }
            else if (Math.Abs(given.Value - inFile!.Value) > 1e-3 * inFile)
            {
                description.Warnings.Add(Invariant($"The option '{option}' overrides the file's {inFile:G6}{unit}."));
            }
        }
    }
}
