using static System.FormattableString;

namespace CField.Interference;

/// <summary>Forms n(x, z) = ∫ dy [|ψ₁φ₁ + ψ₂φ₂|² + n_I·(|φ₁|² + |φ₂|²)], blurred, in atoms per µm².</summary>
internal sealed class Camera
{
    private const double AutoPixel = 0.5;
    private const double RowsInFringe = 16;
    private const double WidthsInView = 7;
    private const double WidthsInPicture = 4;
    private const double MostPixels = 1 << 24;
    private readonly Gas gas;
    private readonly Expansion expansion;
    private readonly double blur;
    private readonly double[] background;
    private readonly int columns;
    private readonly int rows;

    public Camera(Gas gas, InterferenceImages.Options options)
    {
        var axialLength = gas.AxialLength
            ?? throw new NotApplicableException("it needs the oscillator length of the tight trap");
        this.gas = gas;
        blur = options.Blur;
        Depth = Math.Min(options.Depth, gas.Box.Height);
        expansion = new(axialLength, options.Expansion / gas.Units.Millisecond, options.Separation, blur);
        if (options.Pixel > expansion.Spacing / 3)
        {
            throw new InputException(
                Invariant($"pixels of {options.Pixel:G4} um cannot show fringes {expansion.Spacing:G4} um apart"),
                "pixel"
            );
        }

        var dz = options.Pixel ?? Math.Min(expansion.Spacing / RowsInFringe, expansion.Width / 4);
        var across = Math.Max(1, Math.Round(gas.Box.Width / (options.Pixel ?? AutoPixel)));
        var down = Math.Ceiling((WidthsInView * expansion.Width + options.Separation) / dz);
        if (across * down > MostPixels)
        {
            throw new InputException(
                Invariant(
                    $"an image of {across} x {down} pixels passes the limit of {MostPixels}; choose larger pixels"
                ),
                "pixel"
            );
        }

        (columns, rows) = ((int)across, (int)down);
        View = new(gas.Box.Width, rows * dz);
        background = IRegionAlongX();
    }

    public Box View { get; }

    public double Depth { get; }

    public Grid<double> Expose(Grid<Complex> first, Grid<Complex> second)
    {
        var line = Blur(Integrate(first, second), first.Dx);
        var image = new Grid<double>(View, columns, rows, new double[columns * rows]);
        for (var row = 0; row < rows; row++)
        {
            var along = expansion.At((row - rows / 2) * image.Dy);
            var pixels = image.Values.AsSpan(row * columns, columns);
            for (var column = 0; column < pixels.Length; column++)
            {
                var (one, other, cross) = line[column];
                var ofFirst = (one + background[column]) * along.First;
                var ofSecond = (other + background[column]) * along.Second;
                var fringes = 2 * (cross * along.Cross).Real;
                pixels[column] = ofFirst + ofSecond + fringes;
            }
        }

        return image;
    }

    /// <summary>The bright middle of an image, with z measured from the centre of the cloud.</summary>
    public Picture Show(Grid<double> image)
    {
        var half = Math.Min((rows - 1) / 2, (int)(WidthsInPicture / 2 * expansion.Width / image.Dy));
        var values = image.Values[((rows / 2 - half) * columns)..((rows / 2 + half + 1) * columns)];
        var middle = new Grid<double>(View with { Height = (2 * half + 1) * image.Dy }, columns, 2 * half + 1, values);
        return ShotPicture.Of(middle, "density [/um^2]", -half * image.Dy) with { Left = gas.Origin().X };
    }

    /// <summary>∫ n_I dy over the slice, at each column of pixels.</summary>
    private double[] IRegionAlongX()
    {
        if (gas.Cloud?.IRegionDensity is not { } density)
        {
            return [.. Enumerable.Repeat(gas.IRegionDensity * Depth, columns)];
        }

        var sums = new Overlap[density.Columns];
        for (var row = 0; row < density.Rows; row++)
        {
            var weight = ThicknessInSlice(row, density.Rows, density.Dy);
            for (var column = 0; column < sums.Length && weight > 0; column++)
            {
                sums[column] = sums[column].Plus(weight, new(density[row, column], Second: 0, Cross: 0));
            }
        }

        return Array.ConvertAll(Blur(sums, density.Dx), sum => sum.First);
    }

    /// <summary>How much of a row's cell lies in the slice, which in a potential is centred on y = 0.</summary>
    private double ThicknessInSlice(int row, int count, double pitch)
    {
        var middle = gas.Cloud is null ? (count - 1) / 2.0 : count / 2.0;
        var y = (row - middle) * pitch;
        return Math.Min(y + pitch / 2, Depth / 2) - Math.Max(y - pitch / 2, -Depth / 2);
    }

    /// <summary>∫|ψ₁|², ∫|ψ₂|² and ∫ψ₁*·ψ₂ over the middle slice.</summary>
    private Overlap[] Integrate(Grid<Complex> first, Grid<Complex> second)
    {
        var sums = new Overlap[first.Columns];
        for (var row = 0; row < first.Rows; row++)
        {
            var weight = ThicknessInSlice(row, first.Rows, first.Dy);
            for (var column = 0; column < sums.Length && weight > 0; column++)
            {
                Complex a = first[row, column];
                Complex b = second[row, column];
                var here = new Overlap(
                    First: (Complex.Conjugate(a) * a).Real,
                    Second: (Complex.Conjugate(b) * b).Real,
                    Cross: Complex.Conjugate(a) * b
                );
                sums[column] = sums[column].Plus(weight, here);
            }
        }

        return sums;
    }

    /// <summary>
    /// Blurs along x and moves to the pixels. The Gaussian is at least half a grid cell wide, so that it interpolates
    /// too.
    /// </summary>
    private Overlap[] Blur(Overlap[] line, double pitch)
    {
        var width = Math.Max(blur / pitch, 0.5);
        var reach = Math.Min(6 * width, 2 * line.Length);
        var pixels = new Overlap[columns];
        for (var column = 0; column < columns; column++)
        {
            var centre = (double)column * line.Length / columns;
            double total = 0;
            Overlap sum = default;
            for (var i = (int)Math.Ceiling(centre - reach); i <= centre + reach; i++)
            {
                if (gas.Periodic || (i >= 0 && i < line.Length))
                {
                    var weight = Math.Exp(-(i - centre) * (i - centre) / (2 * width * width));
                    sum = sum.Plus(weight, line[(i + 2 * line.Length) % line.Length]);
                    total += weight;
                }
            }

            pixels[column] = default(Overlap).Plus(1 / total, sum);
        }

        return pixels;
    }

    /// <summary>|ψ₁|², |ψ₂|² and ψ₁*·ψ₂, or sums of them.</summary>
    private readonly record struct Overlap(double First, double Second, Complex Cross)
    {
        public Overlap Plus(double weight, Overlap other) =>
            new(First + weight * other.First, Second + weight * other.Second, Cross + weight * other.Cross);
    }
}
