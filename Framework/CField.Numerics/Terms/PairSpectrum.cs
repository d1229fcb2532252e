namespace CField.Numerics;

/// <summary>
/// U(k) of a <see cref="PairTerm"/> on a lattice, in nK·µm². Along a side where the gas is isolated, the density
/// is padded to twice its length, and taken as antiperiodic. Its wave numbers are then (j ± ¼)·2π/L. As it is real,
/// the two signs mirror each other, so a twist of the density by ¼ does the padding's work on the lattice itself.
/// Two isolated sides take two twists.
/// </summary>
internal sealed class PairSpectrum
{
    // The images are averaged over distances like those within a cloud: a Gaussian this many times narrower than the
    // padded box, which ends at as many steps of k. A box this many times wider again stands for the open plane.
    private const int Window = 8;
    private const int Wider = 8;

    private readonly PairTerm term;
    private readonly Box box;
    private readonly LatticeSize sites;
    private readonly (bool AlongX, bool AlongY) isolated;
    private readonly double images;

    public PairSpectrum(PairTerm term, ModeBasis basis, (bool AlongX, bool AlongY) isolated)
    {
        (this.term, box, sites, this.isolated) = (term, basis.Box, basis.Sites!.Value, isolated);
        images = isolated.AlongX || isolated.AlongY ? NearOrigin(1) - NearOrigin(Wider) : 0;
    }

    /// <summary>The twists along x and y, in steps of k.</summary>
    public static (double X, double Y)[] Twists((bool AlongX, bool AlongY) isolated) =>
        isolated switch
        {
            (true, true) => [(0.25, 0.25), (0.25, -0.25)],
            _ => [(isolated.AlongX ? 0.25 : 0, isolated.AlongY ? 0.25 : 0)],
        };

    /// <summary>U at a transform's index along each side, with its twist.</summary>
    /// <exception cref="InputException">It is not finite.</exception>
    public double At(double column, double row)
    {
        var kx = WaveNumber(column, sites.Columns, box.Width);
        var ky = WaveNumber(row, sites.Rows, box.Height);

        // The images that remain, two boxes away, add a nearly constant potential, which is taken out.
        var alongX = Constant(kx, sites.Columns, box.Width, isolated.AlongX);
        var alongY = Constant(ky, sites.Rows, box.Height, isolated.AlongY);
        var value = term.Interaction(kx, ky) - images * alongX * alongY;
        return double.IsFinite(value)
            ? value
            : throw new InputException($"'{term.Name}' has no finite interaction at some wave numbers", "terms");
    }

    private static double WaveNumber(double index, int points, double side) =>
        2 * Math.PI / side * (index < points / 2.0 ? index : index - points);

    // The transform of a function that is 1 for every distance between two sites.
    private static double Constant(double k, int points, double side, bool isIsolated)
    {
        var pitch = side / points;
        return isIsolated ? pitch * Math.Sin((points - 0.5) * k * pitch) / Math.Sin(k * pitch / 2)
            : k == 0 ? side
            : 0;
    }

    // A periodic side contributes k = 0 alone, which averages over it.
    private static double[] Steps(double side, bool isIsolated, int wider)
    {
        var steps = Enumerable.Range(-Window * wider, 2 * Window * wider);
        return isIsolated ? [.. steps.Select(j => (j + 0.5) * Math.PI / (side * wider))] : [0];
    }

    // U(x) near x = 0, with all its images in a padded box that is wider by a factor.
    private double NearOrigin(int wider)
    {
        var (width, height) = (2 * box.Width, 2 * box.Height);
        var sum = 0.0;
        foreach (var kx in Steps(box.Width, isolated.AlongX, wider))
        {
            foreach (var ky in Steps(box.Height, isolated.AlongY, wider))
            {
                var reach = double.Hypot(kx * width, ky * height) / Window;
                sum += term.Interaction(kx, ky) * Math.Exp(-reach * reach / 2);
            }
        }

        return sum / (isolated.AlongX ? wider * width : box.Width) / (isolated.AlongY ? wider * height : box.Height);
    }
}
