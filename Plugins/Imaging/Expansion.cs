using System.Runtime.CompilerServices;

namespace CField.Imaging;

/// <summary>
/// The whole gas's density after a flight, which may take no time, on a grid with room for all its atoms.
/// One instance serves all samples of a source, on any thread.
/// </summary>
internal sealed class Expansion
{
    // A gas whose density on the edge of its box is at least this share of the mean fills the box.
    private const double FullEdge = 0.25;

    // Each block of samples gets a new plugin, and flying the thermal atoms costs as much as many fields.
    private static readonly List<(object Key, Lazy<Expansion> Expansion)> Recent = [];

    private readonly FieldFlight field;
    private readonly Frame frame;
    private readonly ConditionalWeakTable<Gas, Lazy<double[]>> others = [];

    /// <param name="first">The source's first sample.</param>
    /// <param name="path">The flight.</param>
    /// <param name="periodic">Whether the gas is endless; null to tell from its edges.</param>
    public Expansion(Sample first, FlightPath path, bool? periodic)
    {
        if (first.Image is not null)
        {
            throw new InputException("a flight needs fields, and these samples are images", "of");
        }

        if (periodic == true && (path.Frequency > 0 || !first.Gas.Periodic))
        {
            throw new InputException(
                "only a periodic gas can be endless, and not in a focusing trap",
                nameof(periodic)
            );
        }

        Path = path;
        Wraps =
            path.Frequency > 0 ? (false, false)
            : periodic is { } given ? (given, given)
            : FilledSides(first);
        field = new(Frame.Of(first.Field()), first.Gas, path, Wraps);

        var whole = WholeGas.Of(first);
        var (box, reach) = (first.Gas.Box, whole.Outside?.Reach ?? first.Gas.Box);
        var flown = whole.HasIRegion ? 2 * path.B * ThermalFlight.Fastest(first.Gas) : 0;

        // Atoms that start far out in a trap are slow, and those in the box may be fast.
        Side Room(Side side, bool endless, double own, double far) =>
            endless || !whole.HasIRegion
                ? side
                : side.Around(Math.Max(double.Hypot(path.A * far, flown), path.A * own + 0.9 * flown));
        frame = new(
            Room(field.Output.X, Wraps.X, box.Width, reach.Width),
            Room(field.Output.Y, Wraps.Y, box.Height, reach.Height)
        );
        Gas = first.Gas.OfImage(frame.Box, Wraps.X && Wraps.Y);
    }

    public FlightPath Path { get; }

    /// <summary>The sides along which the gas is endless.</summary>
    public (bool X, bool Y) Wraps { get; }

    /// <summary>The gas of the images.</summary>
    public Gas Gas { get; }

    /// <summary>The expansion of a source under some options. The last few are kept.</summary>
    public static Expansion For(StepInput source, object options, Func<Sample, Expansion> create)
    {
        var key = (source.Samples, options);
        Lazy<Expansion> found;
        lock (Recent)
        {
            found = Recent.Find(entry => entry.Key.Equals(key)).Expansion
                ?? new(() => create(source.Samples!.Read(0, 1).First()));
            _ = Recent.RemoveAll(entry => entry.Expansion == found);
            Recent.Add((key, found));
            Recent.RemoveRange(0, Math.Max(0, Recent.Count - 2 * Environment.ProcessorCount));
        }

        return found.Value;
    }

    public Grid<double> Density(Sample sample)
    {
        var density = frame.Holding(field.Density(sample.Field(), sample.Gas.Coupling ?? 0));
        var rest = others.GetValue(sample.Gas, _ => new(() => Others(sample))).Value;
        for (var i = 0; i < rest.Length; i++)
        {
            density.Values[i] += rest[i];
        }

        return density;
    }

    private static (bool X, bool Y) FilledSides(Sample first)
    {
        if (!first.Gas.Periodic || first.Gas.Cloud?.AtomsOutside > 0)
        {
            return (false, false);
        }

        var density = first.TotalDensity();
        var least = FullEdge * density.Values.Average();
        return (
            Enumerable.Range(0, density.Rows).Average(row => density[row, 0]) > least,
            Enumerable.Range(0, density.Columns).Average(column => density[0, column]) > least
        );
    }

    // The density that |ψ|² lacks: the I-region and the atoms outside the box, less any vacuum noise.
    private double[] Others(Sample sample)
    {
        var (gas, whole) = (sample.Gas, WholeGas.Of(sample));
        var own = Frame.Of(sample.Field());
        var (vacuum, iRegion) = (sample.VacuumDensity(), gas.Cloud?.IRegionDensity);
        if (Path.B == 0 || (Gas.Periodic && iRegion is null))
        {
            var inBox = (iRegion ?? own.Empty<double>().Map(_ => gas.IRegionDensity)).Map(n => n - vacuum);
            var outside = whole.Outside?.Density(frame.Box, frame.X.Points, frame.Y.Points) ?? frame.Empty<double>();
            return [.. frame.Holding(inBox).Values.Zip(outside.Values, (a, b) => a + b)];
        }

        List<PhaseSpaceLayer> layers = [.. whole.Inside()];
        if (whole.Outside is { Reach: var reach } surroundings)
        {
            var wide = new Frame(own.X.Around(reach.Width), own.Y.Around(reach.Height));
            layers.AddRange(surroundings.Layers(wide.Box, wide.X.Points, wide.Y.Points));
        }

        if (vacuum > 0)
        {
            layers.Add(
                new(own.Empty<double>().Map(_ => -1.0), (_, inCField) => inCField ? gas.VacuumOccupation : 0, vacuum)
            );
        }

        return layers.Count == 0 ? [] : new ThermalFlight(frame, gas, Path, field.Zone).Density(layers).Values;
    }
}
