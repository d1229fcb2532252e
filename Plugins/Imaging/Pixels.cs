using System.Runtime.InteropServices;

namespace CField.Imaging;

/// <summary>
/// Takes values on a grid to their means over a camera's pixels, after a Gaussian blur. Along each side in turn,
///     pixel(x) = Σ_k n_k·exp(ik·x − k²σ²/2)·sinc(k·p/2),
/// so the grid itself adds no blur.
/// </summary>
internal sealed class Pixels(Frame scene, Frame sensor, double blur, Complex shift, bool periodic)
{
    private const double Negligible = 1e-12;

    private readonly double[][] alongX = Weights(scene.X, sensor.X, blur, shift.Real, periodic);
    private readonly double[][] alongY = Weights(scene.Y, sensor.Y, blur, shift.Imaginary, periodic);

    public Grid<double> Of(Grid<double> values)
    {
        var turned = MixRowsAndTurn(alongY, values.Values, values.Columns);
        return new(sensor.Box, sensor.X.Points, sensor.Y.Points, MixRowsAndTurn(alongX, turned, sensor.Y.Points));
    }

    // For each pixel, the weight of each point; none for a pixel far outside a cloud's grid.
    private static double[][] Weights(Side points, Side pixels, double blur, double shift, bool periodic)
    {
        var margin = 6 * blur + pixels.Pitch + 8 * points.Pitch;
        var period = periodic ? points : points.Covering(points.Length + 2 * margin);
        double Transfer(double k) =>
            Math.Exp(-k * k * blur * blur / 2) * MathNet.Numerics.Trig.Sinc(k * pixels.Pitch / (2 * Math.PI));
        double[] waveNumbers = [.. Enumerable.Range(0, period.Points).Select(period.WaveNumber)];
        var transfer = Array.ConvertAll(waveNumbers, k => Transfer(k) / period.Points);

        double[] OfPixel(int pixel)
        {
            var x = pixels.Position(pixel) - shift;
            if (!periodic && Math.Abs(x) > points.Length / 2 + margin)
            {
                return [];
            }

            var fromFirst = x - points.Position(0);
            Complex[] waves =
            [
                .. waveNumbers.Zip(transfer, (k, size) => Complex.FromPolarCoordinates(size, k * fromFirst)),
            ];
            Fourier.Transform(waves, waves.Length, 1, -1);
            return Array.ConvertAll(waves[..points.Points], weight => weight.Real);
        }

        return [.. Enumerable.Range(0, pixels.Points).Select(OfPixel)];
    }

    // result[column, pixel] = Σ weights[pixel][row]·values[row, column]
    private static double[] MixRowsAndTurn(double[][] weights, double[] values, int columns)
    {
        var (result, line) = (new double[columns * weights.Length], new double[columns]);
        for (var pixel = 0; pixel < weights.Length; pixel++)
        {
            Array.Clear(line);
            for (var row = 0; row < weights[pixel].Length; row++)
            {
                if (Math.Abs(weights[pixel][row]) > Negligible)
                {
                    AddMultiple(line, values.AsSpan(row * columns, columns), weights[pixel][row]);
                }
            }

            for (var column = 0; column < columns; column++)
            {
                result[column * weights.Length + pixel] = line[column];
            }
        }

        return result;
    }

    private static void AddMultiple(Span<double> sum, ReadOnlySpan<double> line, double factor)
    {
        var sums = MemoryMarshal.Cast<double, Vector<double>>(sum);
        var terms = MemoryMarshal.Cast<double, Vector<double>>(line);
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += factor * terms[i];
        }

        for (var i = sums.Length * Vector<double>.Count; i < sum.Length; i++)
        {
            sum[i] += factor * line[i];
        }
    }
}
