namespace CField.Simulations;

/// <summary>The phase of the ideal flow round point vortices. Positions count from the first grid point.</summary>
internal static class VortexPhase
{
    /// <summary>In the open plane: θ = Σ q_j·arg(z − z_j), with z = x + iy.</summary>
    public static double InPlane(IReadOnlyList<Vortex> vortices, double x, double y) =>
        vortices.Sum(vortex => vortex.Charge * Math.Atan2(y - vortex.Y, x - vortex.X));

    /// <summary>
    /// In a periodic box, for charges that add up to zero: θ = Σ q_j·arg ϑ₁(π(z − z_j)/L_x) − 2π·y·D_x/(L_x·L_y), with
    /// the dipole moment D = Σ q_j·x_j. Whole turns round the box are then removed, so that the mean flow is least.
    /// </summary>
    public static double InBox(IReadOnlyList<Vortex> vortices, Box box, double x, double y)
    {
        double phase = 0;
        var dipole = (X: 0.0, Y: 0.0);
        foreach (var vortex in vortices)
        {
            var u = Math.PI * new Complex(x - vortex.X, y - vortex.Y) / box.Width;
            phase += vortex.Charge * ThetaPhase(u, Math.PI * box.Height / box.Width);
            dipole = (
                dipole.X + vortex.Charge * vortex.X / box.Width,
                dipole.Y + vortex.Charge * vortex.Y / box.Height
            );
        }

        var turnsAlongX = -Math.Round(dipole.Y);
        var turnsAlongY = Math.Round(dipole.X) - dipole.X;
        return phase + 2 * Math.PI * (turnsAlongX * x / box.Width + turnsAlongY * y / box.Height);
    }

    // ϑ₁(u) ∝ sin u·Π (1 − p^{2n}·e^{2iu})(1 − p^{2n}·e^{−2iu}), with the nome p = e^{−decay}. Each factor is a row of
    // images.
    private static double ThetaPhase(Complex u, double decay)
    {
        var product = Complex.Sin(u) / Math.Cosh(u.Imaginary);
        var twice = 2 * Complex.ImaginaryOne * u;
        var (up, down, nomeSquared) = (
            Complex.Exp(twice - 2 * decay),
            Complex.Exp(-twice - 2 * decay),
            Math.Exp(-2 * decay)
        );
        for (; up.Magnitude + down.Magnitude > 1e-15; (up, down) = (up * nomeSquared, down * nomeSquared))
        {
            product *= (1 - up) * (1 - down);
        }

        return product.Phase;
    }
}
