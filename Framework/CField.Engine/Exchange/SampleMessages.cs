using System.Numerics;
using System.Text.Json.Nodes;

namespace CField.Engine.Exchange;

/// <summary>Samples and their gas as other programs get them: in µm, nK and ms.</summary>
internal static class SampleMessages
{
    private const string TransformName = "fft";

    /// <summary>The plugin that turns modes into a grid, since the engine has no numerics of its own.</summary>
    public static IFieldTransform Transform(PluginCatalog catalog) => catalog.Build<IFieldTransform>(TransformName);

    public static double? Milliseconds(Sample sample) => sample.Time * sample.Gas.Units.Millisecond;

    /// <summary>The complex array that a function returned.</summary>
    public static Complex[] ComplexOf(Message reply) =>
        [.. reply.Numbers("real")!.Zip(reply.Numbers("imaginary")!, (x, y) => new Complex(x, y))];

    /// <summary>Which sample this is, without its values.</summary>
    public static Message Labels(string kind, Sample sample) =>
        new(kind)
        {
            ["index"] = sample.Index,
            ["name"] = sample.Name,
            ["time"] = Message.Finite(Milliseconds(sample)),
            ["shot"] = sample.Shot,
        };

    /// <summary>Adds "image" or "psi", whichever the sample holds.</summary>
    public static Message WithValues(this Message message, Sample sample, IFieldTransform transform, LatticeSize? size)
    {
        if (sample.Image is { } image && size is null)
        {
            return message.With("image", image.Values, image.Rows, image.Columns);
        }

        var psi = transform.OnGrid(sample, size);
        return message.With("psi", psi.Values, psi.Rows, psi.Columns);
    }

    /// <summary>ψ of each component, or of the single gas.</summary>
    public static IEnumerable<Grid<Complex>> Fields(Sample sample, IFieldTransform transform, LatticeSize? size) =>
        sample.Gas.Components.Count == 0
            ? [transform.OnGrid(sample, size)]
            : sample.Gas.Components.Select(
                (gas, a) =>
                    transform
                        .OnGrid(new(gas, sample.Index) { Modes = sample.Modes!.Component(a) }, size)
                        .Map(psi => psi)
            );

    /// <summary>The gas, with only such a g as all its components share.</summary>
    public static Gas Common(Gas gas) =>
        gas.Components.Count == 0
            ? gas
            : gas with
            {
                Coupling =
                    gas.Components.Select(part => (part.Coupling, part.Units)).Distinct().Count() == 1
                        ? gas.Components[0].Coupling
                        : null,
            };

    /// <summary>A sample with its gas, for a function to work on.</summary>
    public static Message Call(Sample sample, IFieldTransform transform)
    {
        var request = Labels("call", sample).WithValues(sample, transform, size: null);
        request["gas"] = ToJson(sample.Gas);
        return request;
    }

    /// <summary>What such a function asks for by name.</summary>
    public static Message Part(Message need, Sample sample, IFieldTransform transform)
    {
        try
        {
            return new Message("part").WithPart(need.Text("name"), sample, transform);
        }
        catch (NotApplicableException reason)
        {
            return new("missing") { ["text"] = reason.Message };
        }
    }

    /// <summary>Adds the field's "modes", or the whole gas's "density" and atoms, or its "momentum".</summary>
    public static Message WithPart(this Message message, string name, Sample sample, IFieldTransform transform)
    {
        switch (name)
        {
            case "modes":
                var modes = transform.InModes(sample);
                return message
                    .With("amplitudes", modes.Amplitudes)
                    .With("kx", modes.Basis.Kx.ToArray())
                    .With("ky", modes.Basis.Ky.ToArray());
            case "density":
                var (density, atoms) = transform.Density(sample);
                message["atoms"] = Message.Finite(atoms);
                return message.With(name, density.Values, density.Rows, density.Columns);
            case "momentum":
                var momentum = transform.MomentumDensity(sample);
                return message.With(name, momentum.Values, momentum.Rows, momentum.Columns);
            default:
                throw new InputException($"a sample has a 'density' and a 'momentum', but no '{name}'.");
        }
    }

    /// <summary>The name of a sample's vertical axis. Images are seen from the side, unless made from above.</summary>
    public static string Vertical(Sample sample) => sample.Image is null || sample.Gas.Bottom is not null ? "y" : "z";

    public static JsonObject? ToJson(Gas? gas) =>
        gas is null
            ? null
            : new()
            {
                ["box"] = new JsonArray(gas.Box.Width, gas.Box.Height),
                ["origin"] = new JsonArray(gas.Origin().X, gas.Origin().Y),
                ["periodic"] = gas.Periodic,
                ["mass"] = gas.Units.Mass,
                ["energy_unit"] = gas.Units.Nanokelvin,
                ["time_unit"] = gas.Units.Millisecond,
                ["g"] = Message.Finite(gas.Coupling),
                ["temperature"] = Message.Finite(gas.Temperature * gas.Units.Nanokelvin),
                ["chemical_potential"] = Message.Finite(gas.ChemicalPotential * gas.Units.Nanokelvin),
                ["mu"] = Message.Finite(gas.Mu * gas.Units.Nanokelvin),
                ["cutoff"] = Message.Finite(gas.Cutoff),
                ["density"] = Message.Finite(gas.Density),
                ["c_field_density"] = Message.Finite(gas.CFieldDensity),
                ["thermal_wavelength"] = Message.Finite(gas.ThermalWavelength),
                ["healing_length"] = Message.Finite(gas.HealingLength),
            };
}
