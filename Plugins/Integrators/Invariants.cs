namespace CField.Integrators;

/// <summary>
/// The atom number of a field and the terms of its energy, which the Gross–Pitaevskii equation conserves.
/// </summary>
/// <param name="Norm">N_C.</param>
/// <param name="Kinetic">Σ ε_k|c_k|².</param>
/// <param name="Quartic">∫|ψ|⁴ d²x.</param>
/// <param name="Coupling">g.</param>
internal readonly record struct Invariants(double Norm, double Kinetic, double Quartic, double Coupling)
{
    /// <summary>∫V|ψ|² d²x.</summary>
    public double Potential { get; init; }

    /// <summary>∫|P{Vψ}|² d²x.</summary>
    public double PotentialSquare { get; init; }

    /// <summary>The equation's further terms.</summary>
    public TermMeasure Terms { get; init; }

    public double Energy => Kinetic + Coupling / 2 * Quartic + Potential + Terms.Energy;

    /// <summary>The size of the energy's terms, which is E_C itself unless g or V is negative.</summary>
    public double EnergyScale =>
        Kinetic + Math.Abs(Coupling) / 2 * Quartic + Math.Abs(Potential) + Math.Abs(Terms.Energy);

    /// <summary>The density that an atom sees on average, ∫|ψ|⁴/N_C.</summary>
    public double SeenDensity => PerAtom(Quartic);

    /// <summary>The potential that an atom sees on average.</summary>
    public double SeenPotential => PerAtom(Potential);

    /// <summary>The standard deviation of the potential that an atom sees.</summary>
    public double PotentialSpread => Math.Sqrt(Math.Max(PerAtom(PotentialSquare) - SeenPotential * SeenPotential, 0));

    /// <summary>
    /// The density n̄ whose mean field goes into the linear part. Thermal modes feel more than the condensate does, so
    /// it lies above <see cref="SeenDensity"/>: by the kinetic energy of an atom over g, which makes g·n̄ the chemical
    /// potential, but by no more than the density's fluctuations give. A plane wave is left no nonlinear term at all.
    /// </summary>
    public double LinearDensity(double area) =>
        SeenDensity + (Coupling > 0 ? Math.Min(PerAtom(Kinetic) / Coupling, SeenDensity - Norm / area) : 0);

    private double PerAtom(double total) => Norm > 0 ? total / Norm : 0;
}
