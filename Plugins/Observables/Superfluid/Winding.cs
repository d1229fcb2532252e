namespace CField.Observables;

/// <summary>The number of times that the phase winds along a circle, counter-clockwise.</summary>
[Plugin(
    "winding",
    "Measures the winding number of the phase round a ring.",
    ResultsVersion = 1,
    Method = "The winding number is the change of the phase along a circle, over 2π.",
    Gives = "winding winding_squared"
)]
internal sealed class Winding(Winding.Options options) : IObservable
{
    // The field is smoothed over this many sites, so that bound pairs on the circle do not count.
    private const double Smoothing = 2;

    // The phase of a gas this much thinner than its densest ring means nothing.
    private const double Thin = 0.05;

    public double RelativeCost => 5;

    public void Measure(Sample sample, Measurements into)
    {
        var (psi, centre) = (sample.Field(), options.CentreOnGrid(sample.Gas));
        var distances = Zones.Distances(psi, centre);
        var rings = Zones.Rings(distances, Math.Max(psi.Dx, psi.Dy));
        var (radii, density) = (
            rings.Mean(distances),
            rings.Mean(Array.ConvertAll(psi.Values, value => value.Squared()))
        );
        var dense = radii.Zip(density).Where(ring => ring.Second > density.Max() / 2).ToList();
        var room = Math.Min(
            Math.Min(centre.X, psi.Box.Width - centre.X),
            Math.Min(centre.Y, psi.Box.Height - centre.Y)
        );
        var radius = options.Radius
            ?? Math.Min(room, dense.Sum(ring => ring.First * ring.Second) / dense.Sum(ring => ring.Second));
        if (radius > room)
        {
            throw new InputException("the circle leaves the box", "radius");
        }

        var points = (int)Math.Max(32, 4 * Math.PI * radius / Math.Min(psi.Dx, psi.Dy));
        Complex[] loop =
        [
            .. Enumerable
                .Range(0, points)
                .Select(i => double.SinCosPi(2.0 * i / points))
                .Select(unit =>
                    Smoothed(
                        psi,
                        centre.X + radius * unit.CosPi,
                        centre.Y + radius * unit.SinPi,
                        unit,
                        sample.Gas.Temperature > 0
                    )
                ),
        ];
        if (loop.Average(value => value.Squared()) < Thin * density.Max())
        {
            into.Skip("there is hardly any coherent gas on the circle");
            return;
        }

        var winding = VortexViews.Winding(loop);
        into.Add(new("winding", Symbol: "w"), winding);
        into.Add(new("winding_squared", Symbol: "w^{2}"), winding * winding);
    }

    // Only along the radius, where a current round the ring leaves the phase alone.
    private static Complex Smoothed(
        Grid<Complex> psi,
        double x,
        double y,
        (double Sin, double Cos) outward,
        bool isWarm
    )
    {
        var reach = isWarm ? (int)(2 * Smoothing) : 0;
        var (sum, weights) = (Complex.Zero, 0.0);
        for (var step = -reach; step <= reach; step++)
        {
            var weight = Math.Exp(-step * step / (2 * Smoothing * Smoothing));
            sum += weight * Between(psi, x / psi.Dx + step * outward.Cos, y / psi.Dy + step * outward.Sin);
            weights += weight;
        }

        return sum / weights;
    }

    private static Complex Between(Grid<Complex> psi, double column, double row)
    {
        var (left, bottom) = ((int)Math.Floor(column), (int)Math.Floor(row));
        Complex At(int y, int x) => psi[(y + psi.Rows) % psi.Rows, (x + psi.Columns) % psi.Columns];
        Complex InRow(int y) => At(y, left) + (column - left) * (At(y, left + 1) - At(y, left));
        return InRow(bottom) + (row - bottom) * (InRow(bottom + 1) - InRow(bottom));
    }

    internal sealed record Options : CentreOptions
    {
        [Option("The circle's radius; auto is the middle of where the gas is dense.", Unit = "um", Positive = true)]
        public double? Radius { get; init; }
    }
}
