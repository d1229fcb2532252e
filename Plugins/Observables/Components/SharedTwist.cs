namespace CField.Observables;

/// <summary>
/// Twists q_a of a uniform mixture's phases cost the free energy ½·Σ ρ_ab·q_a·q_b. Each ρ_aa is a component's own
/// <see cref="Twist"/>, and the drag is ρ_ab = −⟨P_a·P_b⟩/(T·area). With p = m/m_a they carry the factors p_a and
/// p_a·p_b.
/// </summary>
internal static class SharedTwist
{
    public static void Measure(Sample sample, Measurements into)
    {
        var gas = sample.Gas;
        if (
            !gas.Components.All(part =>
                Twist.AppliesTo(part) && part.Cloud?.Potential.Values.Distinct().Count() is null or 1
            )
        )
        {
            throw new NotApplicableException(
                "a mixture must be uniform and in thermal equilibrium. Else measure one 'component'"
            );
        }

        var momenta = gas.Components.Select((_, a) => Twist.Momentum(sample.Component(a).Spectrum())).ToList();
        for (var a = 0; a < momenta.Count; a++)
        {
            into.Add($"own_{a}", Twist.Stiffness(sample.Component(a)));
            into.Add($"density_{a}", sample.Component(a).TotalAtoms() / gas.Box.Area);
            for (var b = 0; b < a; b++)
            {
                into.Add(
                    $"drag_{b}_{a}",
                    -FieldEnergy.Dot(momenta[a], momenta[b]) / (2 * gas.Temperature!.Value * gas.Box.Area)
                );
            }
        }
    }

    public static StepResult Summarize(Averages averages, Gas gas)
    {
        var (own, drag, density) = ((Estimate)0, (Estimate)0, (Estimate)0);
        foreach (var (a, part) in gas.Components.Index())
        {
            var normal = averages[$"density_{a}"] - averages[$"own_{a}"];
            own += gas.Pace(a) * (averages[$"density_{a}"] - (ColdGas.Of(part)?.NormalDensity(normal) ?? normal));
            density += gas.Pace(a) * averages[$"density_{a}"];
            for (var b = 0; b < a; b++)
            {
                drag += gas.Pace(a) * gas.Pace(b) * averages[$"drag_{b}_{a}"];
            }
        }

        var lambda2 = 2 * Math.PI / gas.Temperature!.Value;
        Estimate IfApart(Estimate value) =>
            gas.Components.Count > 2 ? Estimate.None("an opposite twist needs exactly two components")
            : gas.Terms.OfType<LinkTerm>().Any(link => link.Tunnelling != 0)
                ? Estimate.None("tunnelling locks the phases, so there is no opposite twist")
            : value;
        var result = new StepResult()
            .Add(Quantities.SuperfluidFraction, (own + 2 * drag) / density)
            .Add(Quantities.SuperfluidPhaseSpaceDensity, (own + 2 * drag) * lambda2)
            .Add(new("rho_opposite_lambda2", Symbol: "ρ_{−}λ^{2}"), IfApart((own - 2 * drag) * lambda2))
            .Add(new("drag_lambda2", Symbol: "ρ_{ab}λ^{2}"), IfApart(drag * lambda2));
        result.Notes.Add("ρ_s is the helicity modulus of all components under one twist.");
        return result;
    }
}
