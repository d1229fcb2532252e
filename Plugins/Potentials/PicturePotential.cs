using MathNet.Numerics;

namespace CField.Potentials;

/// <summary>
/// A pattern of flat pixels seen through a lens: V(x, y) = Σ w_row(y)·pixel[row, column]·w_column(x), where w is the
/// share of a Gaussian blur that falls on a pixel. The outermost pixels go on for ever, so walls stay walls.
/// </summary>
[Plugin("picture", "An image or an array from a file, as a mirror device projects it.", ResultsVersion = 1)]
internal sealed class PicturePotential(PicturePotential.Options options, IReadOnlyList<IImporter> importers)
    : PlacedPotential(options)
{
    // Beyond this many standard deviations the blur holds 1e-9 of the light.
    private const double Reach = 6;

    private readonly PatternFile file = new(options, importers);

    private Grid<double> Pattern => field ??= file.Read();

    protected override double[] Shape(PotentialPoints centred)
    {
        var pattern = Pattern;
        var alongX = Array.ConvertAll(centred.X, x => Shares(x, pattern.Columns, pattern.Dx));
        var alongY = Array.ConvertAll(centred.Y, y => Shares(y, pattern.Rows, pattern.Dy));

        var blurredRows = new double[pattern.Rows][];
        var values = new double[alongX.Length * alongY.Length];
        for (var point = 0; point < alongY.Length; point++)
        {
            var (firstRow, weights) = alongY[point];
            for (var i = 0; i < weights.Length; i++)
            {
                var row = blurredRows[firstRow + i] ??= BlurRow(pattern, firstRow + i, alongX);
                for (var column = 0; column < row.Length; column++)
                {
                    values[point * row.Length + column] += weights[i] * row[column];
                }
            }
        }

        return values;
    }

    private static double[] BlurRow(Grid<double> pattern, int row, (int First, double[] Weights)[] alongX)
    {
        var blurred = new double[alongX.Length];
        for (var point = 0; point < alongX.Length; point++)
        {
            var (first, weights) = alongX[point];
            for (var i = 0; i < weights.Length; i++)
            {
                blurred[point] += weights[i] * pattern[row, first + i];
            }
        }

        return blurred;
    }

    /// <summary>The pixels along one axis that light a position, and the share of each. The shares sum to 1.</summary>
    private (int First, double[] Weights) Shares(double position, int pixels, double pitch)
    {
        // Here lengths count pixels from the pattern's edge.
        var centre = position / pitch + pixels / 2.0;
        var blur = options.Blur / pitch;
        var first = (int)Math.Clamp(centre - Reach * blur, 0, pixels - 1);
        var last = (int)Math.Clamp(centre + Reach * blur, 0, pixels - 1);

        var weights = new double[last - first + 1];
        double before = 0;
        for (var pixel = first; pixel <= last; pixel++)
        {
            // The share of the Gaussian below this pixel's upper edge. The last pixel takes all that is left.
            var upToHere = pixel == last ? 1 : SpecialFunctions.Erfc((centre - pixel - 1) / (blur * Math.Sqrt(2))) / 2;
            weights[pixel - first] = upToHere - before;
            before = upToHere;
        }

        return (first, weights);
    }

    internal sealed record Options : PlacementOptions
    {
        [Option("The file: a greyscale PNG or TIFF with its top row at +y, or an array [y, x] in rising y.")]
        public required InputFiles Input { get; init; }

        [Option("The name or path of the array, in a file that holds several.")]
        public string? Dataset { get; init; }

        [Option("The pattern's width on the atoms; or two lengths, to stretch it.", Unit = "um", Positive = true)]
        public required IReadOnlyList<double> Size { get; init; }

        [Option(
            "The potential at the brightest pixel; black is zero. Auto takes an array's numbers as nK.",
            Unit = "nK",
            Min = -Highest,
            Max = Highest
        )]
        public double? Height { get; init; }

        [Option("The standard deviation of the lens's blur; 0 is off.", Unit = "um", Min = 0)]
        public double Blur { get; init; } = 0.5;

        [Option("Whether to swap black and the brightest value, for a drawing with dark walls.")]
        public bool Invert { get; init; }
    }
}
