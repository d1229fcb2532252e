namespace CField.Interference;

/// <summary>A Gaussian along z on a constant background. Lengths are in rows.</summary>
internal readonly record struct Envelope(double Centre, double Width, double Background)
{
    private const int SearchPoints = 128;

    /// <summary>G(z) at each row, with a peak of 1.</summary>
    public double[] Shape(int rows)
    {
        var shape = new double[rows];
        for (var row = 0; row < rows; row++)
        {
            var u = (row - Centre) / Width;
            shape[row] = u * u < 100 ? Math.Exp(-u * u / 2) : 0;
        }

        return shape;
    }

    /// <summary>Whether a frame spans three widths or less.</summary>
    public bool Overfills(int rows) => 3 * Width >= rows;

    /// <summary>Whether G falls enough within a frame to be told from a constant.</summary>
    public bool ShowsBackground(int rows) => Width < rows;

    /// <summary>The rows within some widths of the centre.</summary>
    public (int First, int Count) Within(double widths, int rows)
    {
        var first = (int)Math.Clamp(Math.Ceiling(Centre - widths * Width), 0, rows);
        return (first, (int)Math.Clamp(Math.Floor(Centre + widths * Width) + 1, first, rows) - first);
    }

    /// <summary>
    /// The Gaussian that explains most of a profile, among a lattice of centres and widths; null if the profile is
    /// flat.
    /// </summary>
    public static Envelope? BestMatch(double[] profile)
    {
        var bin = (profile.Length - 1) / SearchPoints + 1;
        double[] points = [.. profile.Chunk(bin).Select(Enumerable.Average)];
        var count = points.Length;
        var mean = points.Average();
        (Envelope? Envelope, double Explained) best = (null, 0);
        for (var width = 1.0; width < count / 2.0; width *= 1.2)
        {
            var kernel = new Envelope(count, width, 0).Shape(2 * count);
            var ones = Array.ConvertAll(points, _ => 1.0);
            for (var centre = 0; centre < count; centre += Math.Max(1, (int)(width / 4)))
            {
                // Linear regression of the profile on this Gaussian, which explains height·covariance of its squares.
                var shape = kernel.AsSpan(count - centre, count);
                var sum = ImageSums.Dot(shape, ones);
                var covariance = ImageSums.Dot(shape, points) - sum * mean;
                var height = covariance / (ImageSums.Dot(shape, shape) - sum * sum / count);
                if (height > 0 && height * covariance > best.Explained)
                {
                    var background = mean - height * sum / count;
                    var centreInRows = (centre + 0.5) * bin - 0.5;
                    best = (new(centreInRows, width * bin, background), height * covariance);
                }
            }
        }

        return best.Envelope;
    }

    /// <summary>
    /// The Gaussian with a profile's mean and variance, above the level of its ends. Unlike a fit, it cannot settle on
    /// one bright fringe.
    /// </summary>
    public static Envelope? FromMoments(double[] profile)
    {
        var margin = Math.Max(1, profile.Length / 16);
        var background = (profile[..margin].Average() + profile[^margin..].Average()) / 2;
        var total = profile.Sum(value => value - background);
        var centre = profile.Select((value, row) => (value - background) * row).Sum() / total;
        var variance =
            profile.Select((value, row) => (value - background) * (row - centre) * (row - centre)).Sum() / total;
        return total > 0 && variance > 1 && centre > 0 && centre < profile.Length
            ? new(centre, Math.Sqrt(variance), background)
            : null;
    }
}
