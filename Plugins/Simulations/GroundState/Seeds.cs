namespace CField.Simulations;

/// <summary>Starts for a descent, made from a smooth cloud. Positions count from the middle of the box.</summary>
internal sealed class Seeds
{
    // The cloud ends where its density has fallen to this share of the peak.
    private const double Rim = 0.03;

    private readonly ModeField smooth;
    private readonly Grid<Complex> psi;
    private readonly double core;
    private readonly Complex centre;
    private readonly (double X, double Y) radii;

    public Seeds(ModeField smooth, double core)
    {
        (this.smooth, this.core) = (smooth, core);
        var (columns, rows) = smooth.Basis.ModelGrid();
        psi = smooth.ToGrid(columns, rows);
        var least = Math.Sqrt(Rim) * psi.Values.Max(value => value.Magnitude);
        var inside = Enumerable
            .Range(0, psi.Values.Length)
            .Where(i => psi.Values[i].Magnitude > least)
            .Select(Place)
            .ToList();
        var low = new Complex(inside.Min(z => z.Real), inside.Min(z => z.Imaginary));
        var high = new Complex(inside.Max(z => z.Real), inside.Max(z => z.Imaginary));
        centre = (low + high) / 2;
        radii = ((high.Real - low.Real + psi.Dx) / 2, (high.Imaginary - low.Imaginary + psi.Dy) / 2);
    }

    /// <summary>The cloud with a little noise, on all scales that it resolves.</summary>
    public ModeField Noisy(double share)
    {
        var random = new RandomStream(SmallBox.Seed, "ground state");
        return Times(_ => 1 + share * random.NextGaussianPair().Real);
    }

    /// <summary>All atoms within about a radius of the middle.</summary>
    public ModeField Droplet(double radius) => Times(z => Math.Exp(-Math.Pow((z - centre).Magnitude / radius, 2) / 2));

    /// <summary>Ω/π times the cloud's area.</summary>
    public double FeynmanCount(double rotation) => Math.Abs(rotation) * radii.X * radii.Y;

    /// <summary>Vortices on a sunflower's spiral, which holds any number evenly and has no symmetry.</summary>
    public ModeField Spiral(int count, double rotation)
    {
        var golden = Math.PI * (3 - Math.Sqrt(5));
        var reach = Math.Min(0.85, Math.Sqrt(count / FeynmanCount(rotation)));
        Complex Vortex(int i) => Complex.FromPolarCoordinates(reach * Math.Sqrt((i + 0.2) / count), golden * i);
        return With(
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(Vortex)
                    .Select(z => new Complex(z.Real * radii.X, z.Imaginary * radii.Y)),
            ],
            rotation
        );
    }

    /// <summary>The vortices of a triangular lattice that are nearest to a point of its cell.</summary>
    public ModeField Triangular(int count, double rotation, Complex offset)
    {
        // A cell has the area π/Ω.
        var pitch = Math.Sqrt(2 * Math.PI / (Math.Sqrt(3) * Math.Abs(rotation)));
        var reach = (int)(2 * Math.Max(radii.X, radii.Y) / pitch) + 2;
        var sites =
            from i in Enumerable.Range(-reach, 2 * reach + 1)
            from j in Enumerable.Range(-reach, 2 * reach + 1)
            let z = pitch * (i + j * Complex.FromPolarCoordinates(1, Math.PI / 3) - offset)
            orderby double.Hypot(z.Real / radii.X, z.Imaginary / radii.Y)
            select z;
        return With([.. sites.Take(count)], rotation);
    }

    private ModeField With(Complex[] vortices, double rotation) =>
        Times(z =>
        {
            var product = Complex.One;
            foreach (var vortex in vortices)
            {
                var from = z - centre - vortex;
                product *= from / Math.Sqrt(FieldEnergy.Dot(from, from) + core * core);
            }

            return rotation > 0 ? product : Complex.Conjugate(product);
        });

    private ModeField Times(Func<Complex, Complex> factor) =>
        (psi with { Values = [.. psi.Values.Select((value, i) => value * factor(Place(i)))] })
            .ToModes(smooth.Basis)
            .WithAtoms(smooth.Norm());

    private Complex Place(int site) =>
        new((site % psi.Columns - psi.Columns / 2.0) * psi.Dx, (site / psi.Columns - psi.Rows / 2.0) * psi.Dy);
}
