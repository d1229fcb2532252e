namespace CField.Observables;

/// <summary>Products of complex numbers seen as vectors in the plane.</summary>
internal static class ComplexProducts
{
    /// <summary>|a|².</summary>
    public static double Squared(this Complex a) => a.Dot(a);

    /// <summary>Re(a*·b).</summary>
    public static double Dot(this Complex a, Complex b) => FieldEnergy.Dot(a, b);

    /// <summary>Im(a*·b).</summary>
    public static double Cross(this Complex a, Complex b) => a.Real * b.Imaginary - a.Imaginary * b.Real;
}
