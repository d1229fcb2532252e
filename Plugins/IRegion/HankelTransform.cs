using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace CField.IRegion;

/// <summary>The two-dimensional Fourier transform of a radial function that is smooth but for one sharp edge.</summary>
internal static class HankelTransform
{
    // The taper's standard width times r. What it removes transforms to about exp(−Sharpness²/4).
    private const double Sharpness = 10;

    // The taper is half way down this many widths from the edge, and is zero to round-off after twice as many.
    private const double Offset = 5;

    private const double RadiansPerPanel = 12;

    private static readonly GaussLegendreRule Rule = new(0, 1, 16);

    /// <summary>
    /// The integral between the edge and the end, where f has died away or k is 0:
    ///     ∫ f(k)·J₀(kr)·k dk/2π.
    /// At large r only the edge contributes, so f is tapered off smoothly, and the work does not grow with r.
    /// f changes over no less than <paramref name="scale"/> at the edge.
    /// </summary>
    public static double FromEdge(Func<double, double> function, double edge, double end, double scale, double distance)
    {
        var direction = Math.Sign(end - edge);
        var width = Sharpness / distance;
        var tapered = 2 * Offset * width < Math.Abs(end - edge);
        var reach = tapered ? 2 * Offset * width : Math.Abs(end - edge);
        double sum = 0;
        for (double start = 0; start < reach;)
        {
            // Gauss-Legendre panels widen away from the edge, but never span more than about two periods of J₀.
            var panel = Math.Min(scale + start / 2, RadiansPerPanel / distance);
            var stop = Math.Min(reach, start + panel);
            for (var node = 0; node < Rule.Order; node++)
            {
                var depth = start + (stop - start) * Rule.GetAbscissa(node);
                var k = edge + direction * depth;
                var taper = tapered ? SpecialFunctions.Erfc(depth / width - Offset) / 2 : 1;
                var weight = (stop - start) * Rule.GetWeight(node) * taper;
                sum += weight * function(k) * k * SpecialFunctions.BesselJ(0, k * distance);
            }

            start = stop;
        }

        return sum / (2 * Math.PI);
    }
}
