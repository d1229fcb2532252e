using static System.FormattableString;

namespace CField.Observables;

/// <summary>
/// g¹(r) = Re⟨ψ*(−r/2)·ψ(r/2)⟩/n(r/2) between points on opposite sides of the centre, averaged over directions.
/// Where the density is nearly even, a superfluid has g¹ ∝ r^−α with α = 1/(n_s·λ²).
/// </summary>
[Plugin(
    "central-g1",
    "Measures the first-order correlation function across the centre of a cloud, and the exponent of its decay.",
    ResultsVersion = 2,
    Method = "The first-order correlation was measured between points on opposite sides of the cloud's centre, "
        + "and fitted by a power law where the density is nearly uniform.",
    Gives = "alpha r g1 n"
)]
internal sealed class CentralCorrelation(CentralCorrelation.Options options) : IObservable
{
    private const int MostDistances = 300;

    // The automatic fit ends where the density has fallen to this share of the centre's.
    private const double EvenDensity = 0.8;

    // Where the density is below this share of its peak, g¹ is a ratio of round-off errors.
    private const double Empty = 1e-6;

    private const int FewestFitPoints = 4;

    // No superfluid has α above 1/4. The margin is for a small cloud.
    private const double LargestSuperfluidExponent = 0.4;

    public double RelativeCost => 12;

    public void Measure(Sample sample, Measurements into)
    {
        // Opposite points lie two pitches apart, so a simulation's grid is refined to match.
        var field = sample.Field();
        field = sample.Modes is null ? field : sample.Field(2 * field.Columns, 2 * field.Rows);
        var centre = options.CentreOnGrid(sample.Gas);
        var row = (int)Math.Round(centre.Y / field.Dy);
        var column = (int)Math.Round(centre.X / field.Dx);
        var reachX = Math.Min(column, field.Columns - 1 - column);
        var reachY = Math.Min(row, field.Rows - 1 - row);
        if (Math.Min(reachX, reachY) < 2)
        {
            throw new NotApplicableException("the centre lies at the edge of the grid");
        }

        var reach = Math.Min(reachX * field.Dx, reachY * field.Dy);
        var width = Math.Max(Math.Max(field.Dx, field.Dy), reach / MostDistances);
        var rings = new Ring[(int)(reach / width + 1e-9) + 1];

        // Offsets (i, j) in the upper half plane name each pair of opposite points once.
        for (var j = 0; j <= reachY; j++)
        {
            for (var i = j == 0 ? 0 : -reachX; i <= reachX; i++)
            {
                var (x, y) = (i * field.Dx, j * field.Dy);
                var radius = Math.Sqrt(x * x + y * y);
                var ring = (int)(radius / width + 0.5);
                if (ring < rings.Length)
                {
                    var iRegion = IRegionDensity(sample.Gas, centre.X + x, centre.Y + y);
                    rings[ring].Add(2 * radius, field[row - j, column - i], field[row + j, column + i], iRegion);
                }
            }
        }

        var vacuum = sample.VacuumDensity();
        var distances = Array.ConvertAll(rings, ring => ring.Distance / ring.Pairs);
        into.Add("r [um]", distances, "overlap", Array.ConvertAll(rings, ring => ring.Overlap / ring.Pairs));
        into.Add("r [um]", distances, "density", Array.ConvertAll(rings, ring => ring.Density / ring.Pairs - vacuum));
        into.Add("r [um]", distances, "n_I", Array.ConvertAll(rings, ring => ring.IRegion / ring.Pairs));
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        if (source.Gas is not { } gas || !averages.Has("overlap"))
        {
            throw new NotApplicableException("it needs at least one field");
        }

        var result = new StepResult();
        var distances = averages.Axis("overlap").Values();
        var iRegion = LocalIRegion.Of(source)?.Correlation(options.CentreOnGrid(gas), distances);
        if (iRegion is null)
        {
            result.Notes.Add("g1 is that of the field alone, with no atoms above a cutoff.");
        }

        var overlap = averages.Curve("overlap").Cells;
        var cField = averages.Curve("density").Cells;
        var above = averages.Curve("n_I").Values();
        Estimate[] density = [.. cField.Select((n, i) => iRegion is null ? n : n + above[i])];
        var peak = density.Max(n => n.Value);
        int[] rows = [.. Enumerable.Range(0, distances.Length).Where(i => density[i].Value > Empty * peak)];

        // At r = 0 the two points are one, and all of the I-region counts.
        Estimate G1(int i) => i == 0 ? 1 : (overlap[i] + (iRegion?[i] ?? 0)) / density[i];
        var table = new Table(
            "g1",
            [
                Column.Exact(Quantities.Radius, rows.Select(i => distances[i])),
                new("g1", [.. rows.Select(G1)]),
                new(Quantities.Density, [.. rows.Select(i => density[i])]),
            ]
        );
        result.Tables.Add(table);
        return result.Add(Quantities.DecayExponent, Exponent(table, gas, result));
    }

    private static double IRegionDensity(Gas gas, double x, double y) =>
        gas.Cloud?.IRegionDensity is { } grid
            ? grid[(int)(y / grid.Dy + 0.5) % grid.Rows, (int)(x / grid.Dx + 0.5) % grid.Columns]
            : 0;

    private Estimate Exponent(Table table, Gas gas, StepResult result)
    {
        var distances = table.Find(Quantities.Radius)!.Values();
        var g1 = table.Find("g1")!.Cells;
        var density = table.Find(Quantities.Density)!.Values();
        var central = density.Take(FewestFitPoints).DefaultIfEmpty().Average();
        if (distances is not [0, var pitch, ..] || central < density.Max() / 2)
        {
            return Estimate.None("the cloud is thin at its centre; set 'centre' to where it is dense");
        }

        // The power law sets in beyond the thermal wavelength and the healing length.
        var healing = gas.EffectiveCoupling > 0 ? 1 / Math.Sqrt(gas.EffectiveCoupling.Value * central) : 0;
        var from = options.From ?? 2 * Math.Max(pitch, Math.Max(gas.ThermalWavelength ?? 0, healing));
        var even = distances.TakeWhile((_, i) => i < FewestFitPoints || density[i] >= EvenDensity * central);
        var to = options.To ?? Math.Min(even.Last(), gas.Box.ShortSide / 2);

        // A logarithm needs g¹ to stand clear of its noise.
        bool IsClear(int i) => g1[i].Value > 0 && !(g1[i].Value < 3 * g1[i].Error);
        var inRange = Enumerable.Range(1, distances.Length - 1).Where(i => distances[i] >= from && distances[i] <= to);
        int[] fitted = [.. inRange.TakeWhile(IsClear)];
        if (fitted.Length < FewestFitPoints)
        {
            return Estimate.None(
                Invariant($"fewer than {FewestFitPoints} points from {from:G3} to {to:G3} µm have g1 above its noise")
            );
        }

        var logDistances = Array.ConvertAll(fitted, i => Math.Log(distances[i]));
        double LogLogSlope(double[] values) =>
            MathNet.Numerics.Fit.Line(logDistances, Array.ConvertAll(values, Math.Log)).B;
        var alpha = Estimate.Derive(Array.ConvertAll(fitted, i => g1[i]), values => -LogLogSlope(values));
        result.Notes.Add(Invariant($"α is fitted from {distances[fitted[0]]:G3} to {distances[fitted[^1]]:G3} µm."));
        if (alpha.Value - 2 * alpha.Error > LargestSuperfluidExponent)
        {
            result.Notes.Add("α is well above 1/4, so the centre is no superfluid at rest, and g1 is no power law.");
        }

        return alpha;
    }

    internal sealed record Options : CentreOptions
    {
        [Option("Where the fit starts; auto is two thermal wavelengths or healing lengths.", Unit = "um", Min = 0)]
        public double? From { get; init; }

        [Option("Where the fit ends; auto is where the density has fallen by a fifth.", Unit = "um", Positive = true)]
        public double? To { get; init; }
    }

    /// <summary>Sums over the pairs of opposite points at one distance.</summary>
    private struct Ring
    {
        public int Pairs;
        public double Distance;
        public double Overlap;
        public double Density;
        public double IRegion;

        public void Add(double distance, Complex one, Complex other, double iRegion)
        {
            Pairs++;
            Distance += distance;
            Overlap += one.Dot(other);
            Density += (one.Squared() + other.Squared()) / 2;
            IRegion += iRegion;
        }
    }
}
