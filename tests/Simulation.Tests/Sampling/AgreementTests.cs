using CField.Integrators;
using CField.IRegion;
using CField.Simulations;
using CField.Tests.Equilibrium;

namespace CField.Tests.Sampling;

[Category("Validation")]
internal sealed class AgreementTests
{
    [Test]
    public void Monte_Carlo_the_papers_PGPE_and_the_stochastic_PGPE_agree()
    {
        var paper = Runs.Gas(30, 140) with
        {
            CutoffRule = new PopovCutoff(new()),
            Start = PopovTests.Search(),
            Integrator = Runs.Pgpe(),
            Samples = 1500,
        };
        var trajectory = paper.Build().Finish();

        // The search cannot aim at T, so the others take the state that the trajectory turns out to have.
        var temperature = trajectory.Measure(Runs.Rugh()).Find("T_rugh").Estimate;
        var same = Runs.Gas(30, temperature.Value, trajectory["cutoff"].Value) with
        {
            IRegion = new NoIRegion(),
            Density = trajectory["n_C"].Value,
        };
        var monteCarlo = (same with { Samples = 3000 }).Build().Finish();
        var stochastic = (same with { Integrator = Runs.Spgpe(0.1), Samples = 1500 }).Build().Finish();

        Assert.That(trajectory["n"].Value, Is.EqualTo(40).Within(0.3).Percent);
        Assert.That(trajectory["T"].Value, Is.EqualTo(temperature.Value).Within(1).Percent);
        Runs.AssertAgree(trajectory["N_0"], monteCarlo["N_0"], "N_0, PGPE", 0.02 * monteCarlo["N_0"].Value);
        foreach (var (name, largestRelativeError) in new[] { ("N_0", 0.02), ("N_C", 0.003), ("E_C", 0.006) })
        {
            var largestError = largestRelativeError * monteCarlo[name].Value;
            Runs.AssertAgree(stochastic[name], monteCarlo[name], $"{name}, stochastic PGPE", largestError);
        }
    }

    [Test]
    public void Single_precision_agrees_with_double()
    {
        Run With(Precision precision, ulong seed) =>
            (Runs.Gas(40, 210, 3.25, seed) with { Integrator = Runs.Hmc(precision), Samples = 6000 })
                .Build(seed)
                .Finish();
        Run single = With(Precision.Single, 1),
            twice = With(Precision.Double, 2);

        // So near the transition, N_0 fluctuates strongly and slowly.
        foreach (var (name, largestRelativeError) in new[] { ("N_0", 0.06), ("N_C", 0.003), ("E_C", 0.006) })
        {
            Runs.AssertAgree(single[name], twice[name], name, largestRelativeError * twice[name].Value);
        }
    }

    [TestCase(IntegratorKind.MonteCarlo, 1500)]
    [TestCase(IntegratorKind.Conservative, 800)]
    public void The_scatter_over_a_dozen_seeds_matches_the_stated_errors(IntegratorKind kind, int samples)
    {
        IIntegrator integrator = kind == IntegratorKind.MonteCarlo ? Runs.Hmc() : Runs.Pgpe();
        var fractions = Enumerable
            .Range(1, 12)
            .Select(seed =>
                (Runs.Gas(20, 225, 3.45, (ulong)seed) with { Integrator = integrator, Samples = samples }).Build(
                    (ulong)seed
                )
            )
            .Select(simulation => simulation.Finish().CondensateFraction)
            .ToList();
        var mean = fractions.Average(fraction => fraction.Value);
        var ratio = Math.Sqrt(
            fractions.Sum(fraction => Math.Pow(fraction.Value - mean, 2))
                / 11
                / fractions.Average(fraction => fraction.Error * fraction.Error)
        );
        TestContext.Out.WriteLine($"f_c = {mean:F4}; scatter over stated error = {ratio:F2}");

        // The central 99% of √(χ²/11).
        Assert.That(ratio, Is.InRange(0.49, 1.56));
    }
}
