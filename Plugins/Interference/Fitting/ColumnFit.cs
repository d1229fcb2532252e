using MathNet.Numerics.LinearAlgebra;

namespace CField.Interference;

/// <summary>
/// The linear least-squares fit of B + G(z)·[A + Re(F·e^{ikz})] to each column of an image. F is A·c·e^{iθ}.
/// </summary>
internal sealed class ColumnFit
{
    // The places of G, Re(G·e^{−ikz}) and Im(G·e^{−ikz}) in the basis, whose coefficients are A, Re F and Im F.
    private const int Gaussian = 0;
    private const int InPhase = 1;
    private const int Quadrature = 2;

    private readonly Grid<double> image;
    private readonly double background;

    // The three functions of z, and each one's coefficient in every column.
    private readonly double[][] basis;
    private readonly double[][] coefficients;
    private readonly Matrix<double> covariance;

    public ColumnFit(Grid<double> image, FringeModel model)
    {
        this.image = image;
        background = model.Envelope.Background;
        var shape = model.Envelope.Shape(image.Rows);
        var (real, imaginary) = model.Carrier(shape);
        basis = [shape, real, imaginary];
        covariance = CreateMatrix.Dense(3, 3, (i, j) => ImageSums.Dot(basis[i], basis[j])).Inverse();
        coefficients = Array.ConvertAll(basis, _ => new double[image.Columns]);
        for (var j = 0; j < basis.Length; j++)
        {
            var projection = image.Project(basis[j], background);
            for (var i = 0; i < basis.Length; i++)
            {
                coefficients[i].AsSpan().AddScaled(covariance[i, j], projection);
            }
        }
    }

    /// <summary>A, for each column.</summary>
    public double[] Heights => coefficients[Gaussian];

    /// <summary>The standard error of each part of F, for pixel noise of 1.</summary>
    public double NoiseGain => Math.Sqrt((covariance[InPhase, InPhase] + covariance[Quadrature, Quadrature]) / 2);

    /// <summary>F.</summary>
    public Complex Amplitude(int column) => new(coefficients[InPhase][column], coefficients[Quadrature][column]);

    public void WriteResiduals(double[] residuals)
    {
        for (var row = 0; row < image.Rows; row++)
        {
            Subtract(row, basis.Length, residuals.AsSpan(row * image.Columns, image.Columns));
        }
    }

    /// <summary>The image without its background and envelope: the fringes, and whatever the model misses.</summary>
    public Grid<double> Ripple()
    {
        var ripple = image with { Values = new double[image.Values.Length] };
        for (var row = 0; row < image.Rows; row++)
        {
            Subtract(row, terms: 1, ripple.Row(row));
        }

        return ripple;
    }

    /// <summary>
    /// Each column's rms residual. Rows are weighted by G², as they are in F, since noise grows with the optical
    /// density.
    /// </summary>
    public double[] PixelNoise() => Array.ConvertAll(ResidualProducts(0), Math.Sqrt);

    /// <summary>
    /// The mean square of what the model misses. Neighbouring columns share it but not their noise, so their product
    /// leaves the noise out.
    /// </summary>
    public double Misfit() => ResidualProducts(Math.Min(1, image.Columns - 1)).Average();

    private double[] ResidualProducts(int lag)
    {
        double[] products = new double[image.Columns - lag];
        double[] residuals = new double[image.Columns];
        var shape = basis[Gaussian];
        var total = ImageSums.Dot(shape, shape);
        for (var row = 0; row < image.Rows; row++)
        {
            Subtract(row, basis.Length, residuals);
            var weight = shape[row] * shape[row] / total;
            for (var column = 0; column < products.Length; column++)
            {
                products[column] += weight * residuals[column] * residuals[column + lag];
            }
        }

        return products;
    }

    /// <summary>Writes a row of the image, less the background and the first terms of the fit.</summary>
    private void Subtract(int row, int terms, Span<double> into)
    {
        into.Fill(-background);
        into.AddScaled(1, image.Row(row));
        for (var i = 0; i < terms; i++)
        {
            into.AddScaled(-basis[i][row], coefficients[i]);
        }
    }
}
