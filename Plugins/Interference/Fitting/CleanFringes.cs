namespace CField.Interference;

/// <summary>
/// The search for fringes on a cloud that is cropped or holds only about two. Their spectrum cannot tell those from the
/// cloud's shape or from the light, so they count only if they are strong and the model fits down to the noise.
/// </summary>
internal static class CleanFringes
{
    // Two separate clouds look like fringes up to about this kσ, or this many in a frame that they fill.
    private const double LeastKSigma = 2.5;
    private const double LeastFringesInFrame = 2.5;
    private const double LeastContrast = 0.2;
    private const int PeaksToTry = 2;

    // The width, in frames, that stands for an even envelope.
    private const double EvenWidth = 100;

    /// <summary>
    /// The fringes; or else an objection, if the crop or the small number of fringes is what stands in their way.
    /// </summary>
    public static (FringeCandidate? Found, string? Objection) Find(Grid<double> image)
    {
        // Cloud.Find needs the envelope's flanks, so here the cloud's columns come from a first fit to the whole frame.
        var frame = Cloud.Whole(image);
        var fits = Seeds(frame)
            .SelectMany(seed => Fits(frame, seed))
            .Where(fit => IsPlausible(fit.Candidate))
            .OrderBy(fit => fit.Candidate.Residual());
        var (best, free) = fits.FirstOrDefault();
        if (best is null || Cloud.Of(image, new ColumnFit(image, best.Model).Heights) is not { } cloud)
        {
            return (null, null);
        }

        var found = new FringeCandidate(cloud, best.Model.Refine(cloud, free)) { IsClean = true };
        if (!IsPlausible(found) || !Repeats(found))
        {
            return (null, null);
        }

        var few = found.Model.KSigma < FringeCandidate.LeastKSigma;
        if (Flaw(found, few) is not { } flaw)
        {
            return (found, null);
        }

        // A ripple that is weaker than the noise needs no explaining.
        if (found.Noise() > found.FringePower())
        {
            return (null, null);
        }

        if (found.Model.Envelope.Overfills(image.Rows))
        {
            return (null, $"the frame cuts off the cloud, and the ripple {flaw}");
        }

        return (null, few ? $"the ripple repeats only twice across the cloud, and {flaw}" : null);
    }

    private static IEnumerable<FringeModel> Seeds(Cloud frame)
    {
        var profile = frame.Strips.RowMeans();
        Envelope?[] envelopes =
        [
            Envelope.FromMoments(profile),
            new(Centre: profile.Length / 2.0, Width: profile.Length / 3.0, Background: profile.Min()),
        ];
        return envelopes
            .OfType<Envelope>()
            .SelectMany(envelope => FringeSearch.Seeds(frame, envelope).Take(PeaksToTry));
    }

    // An envelope that hardly falls within the frame cannot be told from the background, which is then taken as zero.
    private static IEnumerable<(FringeCandidate Candidate, FreeParameters Free)> Fits(Cloud frame, FringeModel seed)
    {
        var rows = frame.Strips.Rows;
        var model = seed.Refine(frame);
        if (model.Envelope.ShowsBackground(rows))
        {
            yield return (new(frame, model), FreeParameters.All);
        }

        (double WidthInFrames, FreeParameters Free)[] wideEnvelopes =
        [
            (EvenWidth, FreeParameters.WaveNumber),
            (1.5, FreeParameters.WaveNumber | FreeParameters.Shape),
        ];
        foreach (var (width, free) in wideEnvelopes)
        {
            var envelope = new Envelope(Centre: rows / 2.0, Width: width * rows, Background: 0);
            var wide = (seed with { Envelope = envelope }).Refine(frame, free);
            if (!wide.Envelope.ShowsBackground(rows))
            {
                yield return (new(frame, wide), free);
            }
        }
    }

    private static bool IsPlausible(FringeCandidate candidate) =>
        candidate.HasCloud() && candidate.Model.IsResolved && double.IsFinite(candidate.Residual());

    private static bool Repeats(FringeCandidate candidate) =>
        candidate.Model.KSigma >= LeastKSigma
        && candidate.Model.WaveNumber * candidate.Cloud.Strips.Rows >= LeastFringesInFrame * Math.Tau;

    private static string? Flaw(FringeCandidate candidate, bool few)
    {
        // A fit to the noise proves little if the noise is large, and the fewer the fringes the more shapes mimic them.
        const double MisfitInNoise = 0.25;
        const double MisfitWithoutNoise = 1e-4;
        var power = candidate.FringePower();
        var noise = candidate.Noise();
        var contrast = candidate.Contrast();
        var allowedMisfit = MisfitInNoise * noise + MisfitWithoutNoise * power;
        var isClear = contrast >= LeastContrast && noise < (few ? 0.01 : 0.1) * power;
        return candidate.Misfit() > allowedMisfit ? "misses the model by more than the noise"
            : contrast > FringeCandidate.MostContrast ? "is deeper than the cloud"
            : !isClear ? "is too faint to count there"
            : null;
    }
}
