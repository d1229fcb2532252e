namespace CField.Interference;

/// <summary>
/// Finds the cloud, its envelope and the fringes' wave number in an image, with no hint. Both fitters start here.
/// </summary>
internal static class FringeSearch
{
    private const int LeastRows = 12;
    private const int PeaksToTry = 3;

    /// <exception cref="NotApplicableException">The image holds no matter-wave fringes.</exception>
    public static FringeCandidate Find(Grid<double> image)
    {
        if (image.Rows < LeastRows || !double.IsFinite(ImageSums.Dot(image.Values, image.Values)))
        {
            throw new NotApplicableException(
                $"an image needs at least {LeastRows} rows, and a finite number in every pixel"
            );
        }

        string? objection = null;
        foreach (var candidate in Cloud.Find(image) is { } cloud ? Candidates(cloud) : [])
        {
            if (candidate.Objection() is not { } reason)
            {
                return candidate.WithBackgroundFromEnds();
            }

            objection ??= reason;
        }

        var (clean, flaw) = CleanFringes.Find(image);
        var cause = flaw ?? objection ?? "there is no cloud with a ripple on it";
        return clean ?? throw new NotApplicableException($"no matter-wave fringes: {cause}");
    }

    /// <summary>First guesses with an envelope, from the strongest ripple down.</summary>
    public static IEnumerable<FringeModel> Seeds(Cloud cloud, Envelope envelope)
    {
        // Fringes at the Nyquist limit take nothing from the envelope, so this fit removes the envelope alone.
        var ripple = new ColumnFit(cloud.Strips, new(envelope, 0.9 * Math.PI)).Ripple();
        return new RippleSpectrum(ripple, envelope)
            .Peaks()
            .Where(peak => peak > FringeCandidate.LeastKSigma / 2)
            .Select(peak => new FringeModel(envelope, peak / envelope.Width));
    }

    private static IEnumerable<FringeCandidate> Candidates(Cloud cloud)
    {
        var profile = cloud.Strips.RowMeans();
        return new[] { Envelope.BestMatch(profile), Envelope.FromMoments(profile) }
            .OfType<Envelope>()
            .SelectMany(envelope => Seeds(cloud, envelope).Take(PeaksToTry))
            .Select(seed => new FringeCandidate(cloud, seed.Refine(cloud)));
    }
}
