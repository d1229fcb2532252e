namespace CField.Observables;

/// <summary>
/// The derivatives of E_C and N_C at one field, in the real coordinates Re c_k and Im c_k. With
///     a = ∇E,    b = ∇N,    Δ = (a·a)(b·b) − (a·b)²,
///     X = [(b·b)a − (a·b)b]/Δ raises E at fixed N, and 1/T = ⟨∇·X⟩;
///     Y = [(a·a)b − (a·b)a]/Δ raises N at fixed E, and μ_C/T = −⟨∇·Y⟩.
/// H is the Hessian of E; that of N is twice the identity.
/// </summary>
internal sealed class EnergySurface
{
    // The cubic term's central difference over this share of the field is good to about 1e-10, in truncation and in
    // round-off.
    private const double RelativeStep = 1e-5;

    private readonly double aa;
    private readonly double ab;
    private readonly double bb;
    private readonly double aHa;
    private readonly double aHb;
    private readonly double bHb;
    private readonly double trace;
    private readonly double dimension;

    /// <param name="field">The mode amplitudes.</param>
    /// <param name="coupling">g.</param>
    /// <param name="cubicOf">Gives the amplitudes of P{|ψ|²ψ}, which need last only until its next call.</param>
    public EnergySurface(ModeField field, double coupling, Func<Complex[], ReadOnlySpan<Complex>> cubicOf)
    {
        var basis = field.Basis;
        var energies = basis.Energies;
        var cubic = cubicOf(field.Amplitudes);
        var gradient = new Complex[basis.Count];
        double interaction = 0;
        double kinetic = 0;
        for (var i = 0; i < basis.Count; i++)
        {
            Complex c = field.Amplitudes[i];
            Complex force = coupling * cubic[i];
            Complex b = 2 * c;
            var a = gradient[i] = 2 * (energies[i] * c + force);
            aa += a.Squared();
            ab += a.Dot(b);
            bb += b.Squared();
            aHa += 2 * energies[i] * a.Squared();
            trace += 4 * energies[i];
            kinetic += energies[i] * c.Squared();
            interaction += c.Dot(force) / 2;

            // The two parts of E are homogeneous in c, of degree 2 and 4, so Euler's theorem gives H·b without a
            // transform.
            var hb = 4 * (energies[i] * c + 3 * force);
            aHb += a.Dot(hb);
            bHb += b.Dot(hb);
        }

        // The interaction's part of a·H·a, by a central difference along a.
        var step = RelativeStep * Math.Sqrt(bb / aa);
        var ahead = CubicAlong(gradient, step, field, cubicOf);
        var behind = CubicAlong(gradient, -step, field, cubicOf);
        aHa += coupling * (ahead - behind) / step;

        // Its part of the trace of H is 8g·n_C for each mode, with N_C = b·b/4.
        trace += 8 * coupling * basis.Count * (bb / 4) / basis.Box.Area;
        dimension = 2 * basis.Count;
        Energy = kinetic + interaction;
    }

    /// <summary>E_C.</summary>
    public double Energy { get; }

    /// <summary>Whether ∇E is parallel to ∇N, so that X and Y do not exist.</summary>
    public bool IsStationary => Determinant <= 1e-12 * aa * bb;

    private double Determinant => aa * bb - ab * ab;

    // a·∇Δ/Δ and b·∇Δ/Δ.
    private double GrowthAlongA => 2 * (bb * aHa - ab * aHb) / Determinant;

    private double GrowthAlongB => 2 * (bb * aHb - ab * bHb) / Determinant + 4;

    /// <summary>∇·X.</summary>
    public double InverseTemperature() =>
        (bb * (trace - GrowthAlongA) - ab * (2 * dimension - 2 - GrowthAlongB) - bHb) / Determinant;

    /// <summary>−∇·Y.</summary>
    public double ChemicalPotentialOverTemperature() =>
        (ab * (trace - GrowthAlongA) - aa * (2 * dimension - 2 - GrowthAlongB) - aHb) / Determinant;

    // u·P{|ψ|²ψ} at the field moved by step·u.
    private static double CubicAlong(
        Complex[] u,
        double step,
        ModeField field,
        Func<Complex[], ReadOnlySpan<Complex>> cubicOf
    )
    {
        var moved = field.Copy().Amplitudes;
        for (var i = 0; i < u.Length; i++)
        {
            moved[i] += step * u[i];
        }

        var cubic = cubicOf(moved);
        double sum = 0;
        for (var i = 0; i < u.Length; i++)
        {
            sum += u[i].Dot(cubic[i]);
        }

        return sum;
    }
}
