using System.Numerics;

namespace CField.Observables;

internal static class MeanPhase
{
    /// <summary>The phase of a complex mean. Replicas turn from it, so that none jumps by 2π.</summary>
    public static Estimate Of(Estimate real, Estimate imaginary)
    {
        var mean = new Complex(real.Value, imaginary.Value);
        var back = Complex.Conjugate(mean);
        return Estimate.Derive([real, imaginary], z => mean.Phase + (new Complex(z[0], z[1]) * back).Phase);
    }
}
