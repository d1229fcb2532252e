using System.Runtime.CompilerServices;

namespace CField.Observables;

/// <summary>
/// n(r) = ⟨|ψ|²⟩ + n_I, or an image, averaged over rings. In equilibrium it is also averaged between contours of V,
/// where the local density approximation makes it the uniform gas's n(μ − V, T).
/// </summary>
[Plugin(
    "density-profile",
    "Measures the mean total density of fields or images: against radius, against the potential, and as a picture.",
    ResultsVersion = 2,
    Method = "The density profile is the mean of the total density over rings.",
    Gives = "n_centre r n V mu_over_T phase_space_density"
)]
internal sealed class DensityProfile(DensityProfile.Options options) : IObservable
{
    private const int MostAutomaticRings = 200;
    private const int MostRings = 5000;

    private static readonly Label Radius = Quantities.Radius;
    private static readonly Label Density = Quantities.Density;

    // Sorting the points costs more than measuring a sample, and all samples of a gas share them.
    private static readonly ConditionalWeakTable<Gas, Layout> Layouts = [];

    public double RelativeCost => 6;

    public void Measure(Sample sample, Measurements into)
    {
        if (Region.Of(sample, options, options.Centre, into, recentre: true) is not { } region)
        {
            return;
        }

        var density = region.Density;
        var layout = LayoutFor(sample.Gas, region);
        into.Add(Radius, layout.Radii, Density, layout.Rings.Mean(density.Values));
        if (layout.Contours is { } contours)
        {
            into.Add("V", layout.Potentials, "n_on_contour", contours.Mean(density.Values));
        }

        MeanPicture.Add(new("density [/um^2]", density) { Left = region.Left, Bottom = region.Bottom }, sample, into);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var radii = averages.Axis(Density.Name);
        var profile = averages.Curve(Density.Name);
        if (profile.Count == 0 || source.Gas is not { } gas)
        {
            throw new NotApplicableException("it needs at least one field");
        }

        var result = new StepResult().Add(new("n_centre", "/um^2", "n(0)"), profile.Cells[0]);
        result.Tables.Add(new("profile", [radii, profile]));
        if (averages.Has("n_on_contour"))
        {
            result.Tables.Add(AgainstPotential(gas, radii, averages));
        }

        MeanPicture.Show(averages, result);
        result.Notes.Add("r is the mean radius of a ring's grid points. Rings that leave the box count its corners.");
        return result;
    }

    private static Table AgainstPotential(Gas gas, Column radii, Averages averages)
    {
        var potential = averages.Axis("n_on_contour").Values();
        var density = averages.Curve("n_on_contour").Cells;
        List<Column> columns =
        [
            radii,
            Column.Exact(Quantities.Potential, potential.Select(energy => energy * gas.Units.Nanokelvin)),
            new(Density, density),
        ];
        if (gas is { Temperature: > 0 and var temperature, ChemicalPotential: { } mu })
        {
            // λ² = 2π/T.
            var localMuOverT = potential.Select(energy => (mu - energy) / temperature);
            var phaseSpaceDensity = density.Select(n => n * (2 * Math.PI / temperature));
            columns.Add(Column.Exact(new("mu_over_T", Symbol: "(μ − V)/T"), localMuOverT));
            columns.Add(new(new("phase_space_density", Symbol: "nλ^{2}"), [.. phaseSpaceDensity]));
        }

        return new("potential", columns);
    }

    private Layout LayoutFor(Gas gas, Region region)
    {
        var (grid, centre) = (region.Density, region.Centre);
        var diagonal = double.Hypot(grid.Box.Width, grid.Box.Height);
        var width = options.Width ?? Math.Max(Math.Max(grid.Dx, grid.Dy), diagonal / 2 / MostAutomaticRings);
        var choice = (centre, width, grid.Columns, grid.Rows, region.IsWholeGas);
        if (Layouts.TryGetValue(gas, out var known) && known.Choice.Equals(choice))
        {
            return known;
        }

        var distances = Zones.Distances(grid, centre);
        if (distances.Max() / width > MostRings)
        {
            throw new InputException($"rings this narrow pass the limit of {MostRings} rings", "width");
        }

        // Only a gas at rest has the V that it started with.
        var potential = gas.IsAtRest() && region.IsWholeGas ? gas.Cloud?.Potential.Values : null;
        var rings = Zones.Rings(distances, width);
        var contours = potential is null ? null : rings.Following(potential);
        var layout = new Layout(choice, rings, rings.Mean(distances), contours, contours?.Mean(potential!) ?? []);
        Layouts.AddOrUpdate(gas, layout);
        return layout;
    }

    internal sealed record Options : RegionOptions
    {
        [Option("The width of a ring; auto is the pitch of the grid.", Unit = "um", Positive = true)]
        public double? Width { get; init; }

        [Option(
            "The centre of the cloud; auto finds it in each of a camera's images, and is else the middle of the box.",
            Unit = "um",
            Count = 2
        )]
        public IReadOnlyList<double>? Centre { get; init; }
    }

    /// <summary>The rings with their mean radii, and the bands between contours with their mean V.</summary>
    private sealed record Layout(object Choice, Zones Rings, double[] Radii, Zones? Contours, double[] Potentials);
}
