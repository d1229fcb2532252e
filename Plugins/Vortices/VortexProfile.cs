namespace CField.Vortices;

/// <summary>The vortices in each ring, divided by the area of the ring that lies within the cloud.</summary>
[Plugin(
    "vortex-profile",
    "Measures the density of all vortices, and of unpaired ones, against the distance from the cloud's centre.",
    ResultsVersion = 1,
    Gives = "r n_v n_u"
)]
internal sealed class VortexProfile(VortexProfile.Options options) : IObservable
{
    private const int MostRings = 1000;

    // The cloud's area is found at this many points along each side of the box.
    private const int Probes = 128;

    // A ring of which less than this share is cloud has too uncertain an area.
    private const double LeastShare = 0.2;

    public double RelativeCost => 40;

    public void Measure(Sample sample, Measurements into)
    {
        var box = sample.Gas.Box;
        var centre = sample.Gas.OnGrid(options.Centre);
        var rings = (int)Math.Min(double.Hypot(box.Width, box.Height) / 2 / options.Bin + 1, int.MaxValue);
        if (rings > MostRings)
        {
            throw new InputException($"rings this narrow pass the limit of {MostRings} rings", "bin");
        }

        double[] Histogram(IEnumerable<Vortex> points, double weight)
        {
            var sums = new double[rings];
            foreach (var point in points)
            {
                var ring = (int)(double.Hypot(point.X - centre.X, point.Y - centre.Y) / options.Bin);
                if (ring < rings)
                {
                    sums[ring] += weight;
                }
            }

            return sums;
        }

        double[] radii = [.. Enumerable.Range(0, rings).Select(ring => (ring + 0.5) * options.Bin)];
        var unpaired = GaussianFilter.Vortices(sample, options.Width, options);
        into.Add("r [um]", radii, "all", Histogram(options.Find(sample), 1));
        into.Add("r [um]", radii, "unpaired", Histogram(unpaired, 1));

        // A ring's area is exact, and the probes give only the share of it that is cloud.
        var areaPerProbe = box.Area / (Probes * Probes);
        var inCloud = Histogram(ProbePoints(box).Where(IsInCloud(sample)), areaPerProbe);
        var inBox = Histogram(ProbePoints(box), areaPerProbe);
        var nearestEdge = Math.Min(Math.Min(centre.X, box.Width - centre.X), Math.Min(centre.Y, box.Height - centre.Y));
        double Area(double r, int ring)
        {
            var isWholeRing = r + options.Bin / 2 <= nearestEdge && inBox[ring] > 0;
            return isWholeRing ? RingArea(r) * inCloud[ring] / inBox[ring] : inCloud[ring];
        }

        into.Add("r [um]", radii, "area", [.. radii.Select(Area)]);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var radii = averages.Axis("area").Values();
        var areas = averages.Curve("area").Cells;
        int[] rings =
        [
            .. Enumerable.Range(0, radii.Length).Where(i => areas[i].Value > LeastShare * RingArea(radii[i])),
        ];
        if (rings.Length == 0)
        {
            throw new NotApplicableException("the gas is nowhere dense enough for a winding to count as a vortex");
        }

        Column Density(Label label, string counted)
        {
            var counts = averages.Curve(counted).Cells;
            return new(label, [.. rings.Select(i => counts[i] / areas[i])]);
        }

        var result = new StepResult();
        result.Tables.Add(
            new(
                "profile",
                [
                    Column.Exact("r [um]", rings.Select(i => radii[i])),
                    Density("n_v [/um^2]", "all"),
                    Density("n_u [/um^2]", "unpaired"),
                ]
            )
        );
        options.DescribeRegion(source.Gas, result);
        return result;
    }

    private static IEnumerable<Vortex> ProbePoints(Box box) =>
        from row in Enumerable.Range(0, Probes)
        from column in Enumerable.Range(0, Probes)
        select new Vortex((column + 0.5) * box.Width / Probes, (row + 0.5) * box.Height / Probes, Charge: 0);

    private Func<Vortex, bool> IsInCloud(Sample sample) =>
        options.Region(sample) is { } region ? point => region.Contains(point.X, point.Y)
        : sample.Gas.Periodic ? _ => true
        : sample.Cloud(options.Threshold).Surrounds;

    private double RingArea(double radius) => 2 * Math.PI * radius * options.Bin;

    internal sealed record Options : SearchOptions
    {
        [Option("The width of a ring.", Unit = "um", Positive = true)]
        public double Bin { get; init; } = 2;

        [Option("The standard deviation of the filter that leaves unpaired vortices.", Unit = "um", Positive = true)]
        public double Width { get; init; } = 5;

        [Option("The centre of the cloud; auto is the middle of the box.", Unit = "um", Count = 2)]
        public IReadOnlyList<double>? Centre { get; init; }
    }
}
