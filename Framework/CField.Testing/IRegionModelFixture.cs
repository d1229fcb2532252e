namespace CField.Testing;

/// <summary>Checks that a model of the atoms above the cutoff is consistent with itself.</summary>
public abstract class IRegionModelFixture : PluginFixture<IIRegionModel>
{
    /// <summary>
    /// States at which the model has a solution: by default the paper's gas, cold, near the transition and hot.
    /// </summary>
    protected virtual IReadOnlyList<CFieldState> States =>
        [new(15, 5.8, 38, 0.15, 2), new(35, 5.2, 32, 0.15, 3), new(50, 4.5, 26, 0.15, 3.6)];

    /// <summary>n_I is finite and not negative, and a higher cutoff leaves no more atoms above it.</summary>
    [Test]
    public void Gives_a_density_that_falls_with_the_cutoff()
    {
        foreach (var state in States)
        {
            var density = Create().Density(state);
            Assert.That(density, Is.InRange(0, double.MaxValue), $"n_I at {state}");
            Assert.That(
                Create().Density(state with { Cutoff = 1.2 * state.Cutoff }),
                Is.LessThanOrEqualTo(density),
                $"n_I at a higher cutoff than {state}"
            );
        }
    }

    /// <summary>G¹_I is n_I at distance 0, so that g¹(0) = 1, and has died away by 50 µm.</summary>
    [Test]
    public void Has_a_correlation_that_starts_at_the_density_and_decays()
    {
        foreach (var state in States)
        {
            var density = Create().Density(state);
            var correlation = Create().Correlation(state, [0, 50]);
            Assert.That(correlation, Has.Length.EqualTo(2));
            Assert.That(correlation[0], Is.EqualTo(density).Within(1e-4 * density), $"G1_I(0) at {state}");
            Assert.That(correlation[1], Is.Zero.Within(0.02 * density), $"G1_I(50 um) at {state}");
        }
    }

    /// <summary>An answer does not depend on what the instance was asked before.</summary>
    [Test]
    public void Does_not_depend_on_earlier_calls()
    {
        static string Ask(IIRegionModel model, CFieldState state) =>
            Snapshot.Of(model.Density(state), model.Correlation(state, [0.3, 1]));

        var used = Create();
        Assert.That(
            States.Select(state => Ask(used, state)).ToList(),
            Is.EqualTo(States.Select(state => Ask(Create(), state)).ToList())
        );
    }

    /// <summary>
    /// A warm-up may try a state in which μ_C lies above every level. The answer is then a number or NaN, never an
    /// exception.
    /// </summary>
    [Test]
    public void Survives_a_state_without_a_solution() =>
        Assert.That(double.IsInfinity(Create().Density(new(35, 100, 1, 0.15, 3))), Is.False);
}
