namespace CField.Observables;

/// <summary>
/// The derivatives of E_C and N_C at one field, in the real coordinates Re c_k and Im c_k. With a = ∇E, b = ∇N and Δ = (a·a)(b·b) − (a·b)²,
/// X = [(b·b)a − (a·b)b]/Δ raises E at fixed N, and Y = [(a·a)b − (a·b)a]/Δ raises N at fixed E. Then 1/T = ⟨∇·X⟩ and μ_C/T = −⟨∇·Y⟩.
/// H is the Hessian of E; that of N is twice the identity.
/// </summary>
internal sealed class EnergySurface
{
    private readonly double aa, ab, bb, aHa, aHb, bHb, trace, dimension;

    /// <param name="field">The mode amplitudes.</param>
    /// <param name="psi">The same field, on the grid whose sum gives the interaction energy.</param>
    /// <param name="coupling">g.</param>
    public EnergySurface(ModeField field, Grid<Complex> psi, double coupling)
    {
        var basis = field.Basis;
        var energies = basis.Energies;
        var cubic = Cubic(psi).ToModes(basis).Amplitudes;
        var gradient = new Complex[basis.Count];
        double interaction = 0, kinetic = 0;
        for (var i = 0; i < basis.Count; i++)
        {
            Complex c = field.Amplitudes[i], force = coupling * cubic[i], b = 2 * c;
            var a = gradient[i] = 2 * (energies[i] * c + force);
            aa += a.Squared();
            ab += a.Dot(b);
            bb += b.Squared();
            aHa += 2 * energies[i] * a.Squared();
            trace += 4 * energies[i];
            kinetic += energies[i] * c.Squared();
            interaction += c.Dot(force) / 2;

            // The two parts of E are homogeneous in c, of degree 2 and 4, so Euler's theorem gives H·b without a transform.
            var hb = 4 * (energies[i] * c + 3 * force);
            aHb += a.Dot(hb);
            bHb += b.Dot(hb);
        }

        aHa += coupling * InteractionCurvature(psi, new ModeField(basis, gradient).ToGrid(psi.Columns, psi.Rows));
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
    public double InverseTemperature() => (bb * (trace - GrowthAlongA) - ab * (2 * dimension - 2 - GrowthAlongB) - bHb) / Determinant;

    /// <summary>−∇·Y.</summary>
    public double ChemicalPotentialOverTemperature() => (ab * (trace - GrowthAlongA) - aa * (2 * dimension - 2 - GrowthAlongB) - aHb) / Determinant;

    private static Grid<Complex> Cubic(Grid<Complex> psi)
    {
        var values = GC.AllocateUninitializedArray<Complex>(psi.Values.Length);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = psi.Values[i].Squared() * psi.Values[i];
        }

        return psi with { Values = values };
    }

    // The second derivative of ∫|ψ|⁴/2 along u.
    private static double InteractionCurvature(Grid<Complex> psi, Grid<Complex> u)
    {
        double sum = 0;
        for (var i = 0; i < psi.Values.Length; i++)
        {
            var along = psi.Values[i].Dot(u.Values[i]);
            sum += 2 * psi.Values[i].Squared() * u.Values[i].Squared() + 4 * along * along;
        }

        return sum * psi.Dx * psi.Dy;
    }
}
