using static System.FormattableString;

namespace CField.Observables;

/// <summary>g¹(r) = [Re⟨ψ*(x)·ψ(x + r)⟩ + G_I(r)]/n, averaged over all pairs of points inside a rectangle.</summary>
internal static class RegionCorrelation
{
    private const string Overlap = "overlap";

    // A region counts as flat if the density along its rim is within this share of the mean.
    private const double Uneven = 0.1;

    public static void Measure(Sample sample, Box size, (double X, double Y) centre, Measurements into)
    {
        var density = sample.TotalDensity();
        var psi = sample.Field(density.Columns, density.Rows);
        var (columns, rows) = Region.PointsIn(size, density, "region");
        var (left, bottom) = (
            (int)Math.Round(centre.X / psi.Dx - columns / 2.0),
            (int)Math.Round(centre.Y / psi.Dy - rows / 2.0)
        );
        if (left < 0 || bottom < 0 || left + columns > psi.Columns || bottom + rows > psi.Rows)
        {
            throw new InputException("the region about this centre leaves the box", "region");
        }

        // With twice the room, the transform's correlation does not wrap round.
        var (wide, high) = (Fourier.GoodSize(2 * columns), Fourier.GoodSize(2 * rows));
        var sums = new Complex[wide * high];
        for (var row = 0; row < rows; row++)
        {
            psi.Values.AsSpan((bottom + row) * psi.Columns + left, columns).CopyTo(sums.AsSpan(row * wide));
        }

        Fourier.Transform(sums, wide, high, -1);
        sums = Array.ConvertAll(sums, c => (Complex)(c.Squared() / sums.Length));
        Fourier.Transform(sums, wide, high, +1);

        var reach = 0.75 * Math.Min(columns * psi.Dx, rows * psi.Dy);
        var offsets = (
            from y in Enumerable.Range(0, rows)
            from x in Enumerable.Range(1 - columns, 2 * columns - 1)
            let r = double.Hypot(x * psi.Dx, y * psi.Dy)
            where r <= reach && (y > 0 || x >= 0)
            select (R: r, Pairs: (columns - Math.Abs(x)) * (rows - y), Sum: sums[y * wide + (x + wide) % wide].Real)
        )
            .GroupBy(offset => Math.Round(offset.R / Math.Min(psi.Dx, psi.Dy)))
            .OrderBy(ring => ring.Key)
            .ToList();
        var distances = offsets.ConvertAll(ring =>
            ring.Sum(offset => offset.R * offset.Pairs) / ring.Sum(offset => offset.Pairs)
        );
        var overlap = offsets.ConvertAll(ring => ring.Sum(offset => offset.Sum) / ring.Sum(offset => offset.Pairs));
        overlap[0] -= sample.VacuumDensity();
        into.Add(Quantities.Radius, [.. distances], Overlap, [.. overlap]);

        var part = Region.Cut(density, left, bottom, columns, rows);
        into.Add(Quantities.Density, part.Values.Average());
        into.Add(
            "rim",
            part.Values.Where((_, i) => i < columns || i >= columns * (rows - 1) || (i + 1) % columns < 2).Average()
        );
    }

    public static StepResult Summarize(Averages averages, StepInput source, (double X, double Y) centre)
    {
        var (radii, density) = (averages.Axis(Overlap), averages[Quantities.Density.Name]);
        var cField = averages.Curve(Overlap).Cells.Select(overlap => overlap / density).ToList();
        var above = source.Gas!.Cloud is null
            ? UniformIRegion.Of(source)?.Correlation(radii.Values())
            : LocalIRegion.Of(source)?.Correlation(centre, radii.Values());
        List<Estimate> iRegion = [1 - cField[0], .. cField.Skip(1).Select((_, i) => (above?[i + 1] ?? 0) / density)];

        var result = new StepResult();
        result.Tables.Add(
            new(
                "g1",
                [radii, new("g1", [.. cField.Zip(iRegion, (a, b) => a + b)]), new("g1_C", cField), new("g1_I", iRegion)]
            )
        );
        if (
            (averages["rim"] / density - 1) is var fall
            && Math.Abs(fall.Value) > Uneven
            && !(Math.Abs(fall.Value) < 3 * fall.Error)
        )
        {
            result.Warnings.Add(
                Invariant($"The region is not flat: its rim differs from its mean density by {100 * fall.Value:F0}%, ")
                    + "which shapes g1. Make it smaller."
            );
        }

        return result;
    }
}
