namespace CField.Integrators;

/// <summary>What the PGPE conserves.</summary>
/// <param name="Norm">N_C.</param>
/// <param name="Kinetic">Σ ε_k|c_k|².</param>
/// <param name="Quartic">∫|ψ|⁴ d²x.</param>
/// <param name="Coupling">g.</param>
internal readonly record struct Invariants(double Norm, double Kinetic, double Quartic, double Coupling)
{
    public double Energy => Kinetic + Coupling / 2 * Quartic;

    /// <summary>The size of the energy's terms, which is E_C itself unless g is negative.</summary>
    public double EnergyScale => Kinetic + Math.Abs(Coupling) / 2 * Quartic;

    /// <summary>
    /// The density that an atom sees on average. Taking it out leaves the least nonlinear term, and none for a plane wave.
    /// </summary>
    public double SeenDensity => Quartic / Norm;

    /// <summary>
    /// The density whose mean field goes into the linear part. Thermal modes feel more than the condensate does, so it lies above
    /// <see cref="SeenDensity"/>: by the kinetic energy of an atom, which makes g·n the chemical potential,
    /// but by no more than the density's fluctuations give.
    /// </summary>
    public double LinearDensity(double area) =>
        SeenDensity + (Coupling > 0 ? Math.Min(Kinetic / Norm / Coupling, SeenDensity - Norm / area) : 0);
}
