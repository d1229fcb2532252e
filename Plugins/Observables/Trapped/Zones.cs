namespace CField.Observables;

/// <summary>A grid's points in groups, from the centre outward: rings, or the bands between contours.</summary>
internal sealed class Zones
{
    private readonly int[] zoneOfPoint;
    private readonly int[] sizes;

    private Zones(int[] zoneOfPoint, int[] sizes) => (this.zoneOfPoint, this.sizes) = (zoneOfPoint, sizes);

    /// <summary>Each point's distance from a centre, which is given from the grid's first point.</summary>
    public static double[] Distances<T>(Grid<T> grid, (double X, double Y) centre) =>
        [
            .. from row in Enumerable.Range(0, grid.Rows)
            from column in Enumerable.Range(0, grid.Columns)
            select double.Hypot(column * grid.Dx - centre.X, row * grid.Dy - centre.Y),
        ];

    /// <summary>Rings from 0 to one width, from one to two, and so on. Those without a point are left out.</summary>
    public static Zones Rings(double[] distances, double width)
    {
        // A point on a ring's edge goes outward, whatever the round-off.
        var rings = Array.ConvertAll(distances, distance => Math.Floor(distance / width + 1e-9));
        double[] filled = [.. rings.Distinct().Order()];
        var zones = Array.ConvertAll(rings, ring => Array.BinarySearch(filled, ring));
        var sizes = new int[filled.Length];
        foreach (var zone in zones)
        {
            sizes[zone]++;
        }

        return new(zones, sizes);
    }

    /// <summary>Zones of the same areas, in the order of a rising quantity. Ties keep the present order.</summary>
    public Zones Following(double[] quantity)
    {
        var rising = Enumerable.Range(0, quantity.Length).OrderBy(i => quantity[i]).ThenBy(i => zoneOfPoint[i]);
        var places = sizes.SelectMany((size, zone) => Enumerable.Repeat(zone, size));
        var zones = new int[quantity.Length];
        foreach (var (point, zone) in rising.Zip(places))
        {
            zones[point] = zone;
        }

        return new(zones, sizes);
    }

    /// <summary>The mean of a quantity over each zone. NaN is left out.</summary>
    public double[] Mean(double[] quantity)
    {
        var (sums, counts) = (new double[sizes.Length], new int[sizes.Length]);
        for (var point = 0; point < quantity.Length; point++)
        {
            if (!double.IsNaN(quantity[point]))
            {
                sums[zoneOfPoint[point]] += quantity[point];
                counts[zoneOfPoint[point]]++;
            }
        }

        return [.. sums.Zip(counts, (sum, count) => sum / count)];
    }
}
