using static System.FormattableString;

namespace CField.Observables;

/// <summary>
/// N_0 is the largest eigenvalue of ρ(x, x′) = ⟨ψ(x)·ψ*(x′)⟩, and f_c = N_0/N.
///
/// A mode found from S samples is fitted to their noise. Counted in those same samples it holds N_0 + B, and in any
/// others N_0 − B, with B ∝ 1/S. So each quarter of the run is also counted in the mode of the other three, which gives
/// N_0 − 4B/3, and the mixture (4·high + 3·low)/7 is free of B.
/// </summary>
[Plugin(
    "trapped-condensate",
    "Measures the condensate fraction of any cloud, from the largest eigenvalue of the one-body density matrix.",
    ResultsVersion = 1,
    Method = "The condensate is the leading eigenvector of the one-body density matrix. The bias of a finite run was "
        + "removed by counting each quarter of the samples in the mode of the other three.",
    Reference = "O. Penrose and L. Onsager, Phys. Rev. 104, 576 (1956)",
    Gives = "f_c N_0 f_c_low f_c_high"
)]
internal sealed class TrappedCondensate(ITaskContext context) : IObservable
{
    private const int Parts = 4;
    private const int FewestSamples = 2 * Parts;
    private const int MostPasses = 40;

    // In complex numbers. Up to this many, the samples are read only once; and the searches hold about as many.
    private const long MostHeld = 8_000_000;

    // Bounds that lie further apart than this share of f_c leave a bias that the mixture does not cancel.
    private const double WidestBounds = 0.3;

    public double RelativeCost => 30;

    // The mode is known only once all samples have been seen, so the work is done in Summarize.
    public void Measure(Sample sample, Measurements into)
    {
        var inField = AsVector(sample).Norm();
        into.Add("N_C", inField * inField - sample.VacuumDensity() * sample.Gas.Box.Area);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var isPure = source is { Samples.Count: 1, Gas: { Temperature: 0, VacuumOccupation: 0 } };
        if (source.Samples is not { } samples || (samples.Count < FewestSamples && !isPure))
        {
            throw new NotApplicableException(
                $"it needs at least {FewestSamples} samples or shots: any one field is a pure condensate"
            );
        }

        var fields = Fields(samples);
        var modes = FindModes(fields, samples.Count);
        var result = CountCondensate(fields, modes, source, averages);
        var condensed = result.Find("N_0")!.Estimate.Value;
        result.Pictures.Add(Show(modes.OfAll, condensed, samples.Read(0, 1).First()));
        return result;
    }

    private static int PartOf(int index, int count) => (int)((long)index * Parts / count);

    // Scaled so that the squared length is the number of atoms.
    private static SplitVector AsVector(Sample sample)
    {
        if (sample.Modes is { } modes)
        {
            return SplitVector.Of(modes.Amplitudes, 1);
        }

        var grid = sample.Field();
        return SplitVector.Of(grid.Values, Math.Sqrt(grid.Dx * grid.Dy));
    }

    private static IEnumerable<SplitVector> Fields(ISampleSet samples)
    {
        var fields = samples.Read(0, samples.Count).Select(AsVector);
        var length = AsVector(samples.Read(0, 1).First()).Length;
        return (long)length * samples.Count <= MostHeld ? fields.ToList() : fields;
    }

    private static Picture Show(SplitVector mode, double atoms, Sample example)
    {
        var grid = example.Field();
        var psi = example.Modes is { } modes
            ? new ModeField(modes.Basis, mode.ToArray()).ToGrid(grid.Columns, grid.Rows)
            : (grid with { Values = mode.ToArray() }).Map(value => value / Math.Sqrt(grid.Dx * grid.Dy));
        var (left, bottom) = example.Gas.Origin();
        var density = psi.Map(value => atoms * value.Squared());
        var picture = new Picture(new("n_0", "/um^2"), density) { Left = left, Bottom = bottom };
        return picture.Shrunk(384);
    }

    private static StepResult CountCondensate(
        IEnumerable<SplitVector> fields,
        CondensateModes modes,
        StepInput source,
        Averages averages
    )
    {
        var gas = source.Gas!;
        var count = source.Samples!.Count;
        var inOwnMode = new double[count];
        var inOthersMode = new double[count];
        foreach (var (index, field) in fields.Index())
        {
            var ofOthers = count == 1 ? modes.OfAll : modes.WithoutQuarter[PartOf(index, count)];
            inOwnMode[index] = modes.OfAll.Overlap(field).Squared();
            inOthersMode[index] = ofOthers.Overlap(field).Squared();
        }

        // To first order the mode's own error does not change N_0, so the error of N_0 is that of a plain mean.
        Estimate Mean(double[] values) => averages.MeanOf(values) - gas.VacuumOccupation;
        var high = Mean(inOwnMode);
        var low = Mean(inOthersMode);
        var condensate = (Parts * high + (Parts - 1) * low) / (2 * Parts - 1);

        var iRegion = gas.Cloud?.IRegionDensity?.Values.Average() ?? gas.IRegionDensity;
        var atoms = averages["N_C"] + iRegion * gas.Box.Area + (gas.Cloud?.AtomsOutside ?? 0);
        var result = new StepResult()
            .Add(Quantities.CondensateFraction, condensate / atoms)
            .Add("N_0", condensate)
            .Add("f_c_low", low / atoms)
            .Add("f_c_high", high / atoms);
        if (high.Value - low.Value > WidestBounds * condensate.Value || !modes.Converged)
        {
            result.Warnings.Add(
                Invariant($"The run is too short to single out a condensate: f_c lies between about ")
                    + Invariant($"{(low / atoms).Value:G2} and {(high / atoms).Value:G2}, and its error may be too ")
                    + "small. Raise 'samples' or 'shots', unless it is enough to know that f_c is this low."
            );
        }

        return result;
    }

    /// <summary>One search for each quarter that is left out, and a last one on all samples.</summary>
    private CondensateModes FindModes(IEnumerable<SplitVector> fields, int count)
    {
        // No search starts from a sample that it leaves out.
        var (first, last) = (fields.First(), fields.Last());
        var depth = (int)Math.Clamp(MostHeld / (Parts + 1) / first.Length, 3, MostPasses);
        Lanczos[] searches = [.. Enumerable.Range(0, Parts + 1).Select(i => new Lanczos(i == 0 ? last : first, depth))];
        for (var pass = 0; pass < MostPasses && !searches.All(search => search.IsDone); pass++)
        {
            // ρq ∝ Σ ψ·⟨ψ|q⟩ over the samples.
            var images = Array.ConvertAll(searches, search => search.IsDone ? null : new SplitVector(first.Length));
            foreach (var (index, field) in fields.Index())
            {
                context.Cancellation.ThrowIfCancellationRequested();
                for (var i = 0; i < searches.Length; i++)
                {
                    if (i != PartOf(index, count))
                    {
                        images[i]?.Add(field.Overlap(searches[i].Next), field);
                    }
                }
            }

            foreach (var (search, image) in searches.Zip(images).Where(pair => pair.Second is not null))
            {
                search.Advance(image!);
            }

            context.Progress((pass + 1.0) / MostPasses);
        }

        var modes = Array.ConvertAll(searches, search => search.Best);
        return new(OfAll: modes[Parts], WithoutQuarter: modes[..Parts], searches.All(search => search.IsDone));
    }

    /// <summary>The leading eigenvector of ρ from all samples, and from all but each quarter.</summary>
    private sealed record CondensateModes(SplitVector OfAll, SplitVector[] WithoutQuarter, bool Converged);
}
