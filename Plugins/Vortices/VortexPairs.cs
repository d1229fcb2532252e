namespace CField.Vortices;

/// <summary>
/// G(r) = ⟨ρ₊(0)·ρ₋(r)⟩, as g2 = G/(n₊·n₋), which tends to 1, and as n_g2 = G/n₊, the density of antivortices round a
/// vortex.
/// </summary>
[Plugin(
    "vortex-pairs",
    "The pair distribution of vortices of opposite sign, and the size of a pair.",
    ResultsVersion = 2,
    Method = "The pair distribution counts vortices of opposite sign against their distance.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)",
    Gives = "l_cor healing_length r g2 n_g2"
)]
internal sealed class VortexPairs : IObservable
{
    private const int MostBins = 10_000;

    // In a trap, fewer samples cannot show where the vortices lie on average.
    private const int FewestForMap = 20;
    private readonly Options options;

    public VortexPairs(Options options)
    {
        this.options = options.Range / options.Bin is >= 2 and <= MostBins
            ? options
            : throw new InputException($"the range must hold from 2 to {MostBins} bins", "bin");
    }

    public double RelativeCost => 10;

    public void Measure(Sample sample, Measurements into)
    {
        // Straight lines between grid points draw the two cores of a close pair together, so they are never used here.
        var vortices = (options.Refine == 1 ? options with { Refine = null } : options).Find(sample);
        var box = sample.Gas.Box;
        var bins = (int)(Math.Min(options.Range, box.ShortSide / 2) / options.Bin + 1e-9);
        if (bins < 2)
        {
            throw new NotApplicableException("the box is too small for bins of this width");
        }

        double[] radii = [.. Enumerable.Range(0, bins).Select(i => (i + 0.5) * options.Bin)];
        var pairs = Histogram(vortices, sample.Gas, bins);
        into.Add("r [um]", radii, "G [/um^4]", [.. pairs.Select((sum, i) => sum / RingArea(radii[i]))]);
        into.Add("n_plus [/um^2]", vortices.Count(vortex => vortex.Charge > 0) / box.Area);
        into.Add("n_minus [/um^2]", vortices.Count(vortex => vortex.Charge < 0) / box.Area);
        if (options.Region(sample) is { } region)
        {
            into.Add("cloud_area", region.Area);
            ChancePairs.Record(vortices, box, into);
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        Estimate plus = averages["n_plus"];
        Estimate minus = averages["n_minus"];
        var radii = averages.Axis("G");
        var pairs = averages.Curve("G").Cells;
        var any = plus.Value > 0 && minus.Value > 0;
        Estimate[] density =
        [
            .. pairs.Select(pair => any ? pair / plus : Estimate.None("there are no vortices of opposite sign")),
        ];
        var crowding = Crowding(averages, source.Gas, radii.Values());
        Estimate[] g2 = [.. density.Select((value, i) => value / (minus * crowding[i]))];

        // The pairs in each bin over all samples, whose square root is the counting error.
        double PairsInBin(double r, int bin) => pairs[bin].Value * RingArea(r) * source.Gas!.Box.Area * averages.Count;
        double[] counts = [.. radii.Values().Select(PairsInBin)];

        var result = new StepResult().Add("l_cor [um]", PairSize.Of(radii.Values(), g2, counts));
        result.Tables.Add(
            new(
                "g2",
                [
                    radii,
                    new(new("g2", Symbol: "g^{(2)}_{v,±}"), g2),
                    new(new("n_g2", "/um^2", "n_{v,+} g^{(2)}_{v,±}"), density),
                ]
            )
        );
        if (source.Gas is { Cloud: null, HealingLength: { } healing })
        {
            result.Add("healing_length [um]", healing);
        }

        if (source.Gas?.Periodic == false)
        {
            result.Notes.Add(
                "g2 takes the vortices to be spread over the whole field of view. "
                    + "For a smaller cloud it does not tend to 1."
            );
        }

        if (options.Refine == 1)
        {
            result.Notes.Add("The grid alone cannot place close pairs, so 'refine' is auto here, and not 1.");
        }

        options.DescribeRegion(source.Gas, result);

        return result;
    }

    /// <summary>How many more pairs chance gives at each distance than if the vortices filled the box evenly.</summary>
    private static double[] Crowding(Averages averages, Gas? gas, double[] radii)
    {
        if (gas?.Cloud is null)
        {
            return Array.ConvertAll(radii, _ => 1.0);
        }

        return averages.Count >= FewestForMap
            ? ChancePairs.Crowding(averages, gas.Box, radii)
            : Array.ConvertAll(radii, _ => gas.Box.Area / averages["cloud_area"].Value);
    }

    private double RingArea(double radius) => 2 * Math.PI * radius * options.Bin;

    /// <summary>
    /// Counts pairs by distance, each divided by the area in which a pair of that separation can lie.
    /// </summary>
    private double[] Histogram(VortexCollection vortices, Gas gas, int bins)
    {
        var (width, height) = gas.Box;
        var range = bins * options.Bin;

        // The antivortices and their periodic images, in rising y, so that each vortex scans only one strip.
        double[] shifts = gas.Periodic ? [-height, 0, height] : [0];
        var antivortices = vortices.Where(v => v.Charge < 0);
        var images = shifts.SelectMany(shift => antivortices.Select(v => v with { Y = v.Y + shift }));
        Vortex[] partners = [.. images.OrderBy(v => v.Y)];
        var sums = new double[bins];
        var first = 0;
        foreach (var vortex in vortices.Where(v => v.Charge > 0).OrderBy(v => v.Y))
        {
            while (first < partners.Length && partners[first].Y < vortex.Y - range)
            {
                first++;
            }

            for (var i = first; i < partners.Length && partners[i].Y < vortex.Y + range; i++)
            {
                double dx = Math.Abs(partners[i].X - vortex.X);
                double dy = Math.Abs(partners[i].Y - vortex.Y);
                dx = gas.Periodic ? Math.Min(dx, width - dx) : dx;
                if (dx >= range)
                {
                    continue;
                }

                var bin = (int)(Math.Sqrt(dx * dx + dy * dy) / options.Bin);
                if (bin < bins)
                {
                    var availableArea = gas.Periodic ? width * height : (width - dx) * (height - dy);
                    sums[bin] += 1 / availableArea;
                }
            }
        }

        return sums;
    }

    internal sealed record Options : SearchOptions
    {
        [Option("The width of a bin.", Unit = "um", Positive = true)]
        public double Bin { get; init; } = 0.2;

        [Option("The greatest distance; at most half the box is used.", Unit = "um", Positive = true)]
        public double Range { get; init; } = 10;
    }
}
