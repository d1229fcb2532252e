using CField.Fitters;

namespace CField.Analysis.Tests;

/// <summary>The steps that lead from finite lattices to the infinite gas, on data with a known answer.</summary>
internal sealed class FiniteSizeTests
{
    private const double Coupling = 0.2;
    private const double CriticalMu = 1.4;

    [Test]
    public void The_flow_finds_a_planted_transition_within_its_error()
    {
        var result = new FiniteSizeScaling().Run(Boxes([32, 64, 128], noise: 0.01));
        var found = result.Find("n_lambda2").Estimate;
        Assert.That(found.Error, Is.LessThan(0.02));
        Assert.That(found.Value, Is.EqualTo(Degeneracy(CriticalMu)).Within(3 * found.Error));
        Assert.That(result.Warnings, Is.Empty);
    }

    [Test]
    public void One_box_gives_no_transition() =>
        Assert.That(
            new FiniteSizeScaling().Run(Boxes([64], 0.01)).Find("T_KT").Estimate.Reason,
            Does.Contain("two boxes")
        );

    [Test]
    public void A_fraction_that_only_sags_has_no_steepest_fall()
    {
        double[] temperatures = [20, 30, 40, 50, 60, 70, 80];
        var sagging = Array.ConvertAll(temperatures, t => 0.9 + 0.1 / (1 + Math.Exp((t - 50) / 5)));
        var fit = new SteepestFall().Fit(new(temperatures, sagging, Array.ConvertAll(temperatures, _ => 1e-3)));
        Assert.That(fit.Failure, Does.Contain("never falls"));
    }

    [TestCase(2.0)]
    [TestCase(1.5)]
    public void The_spacing_error_is_the_change_on_doubling(double ratio)
    {
        static StepInput At(double spacing) =>
            new("gas", new StepResult().Add(Quantities.Spacing, spacing).Add("mu [nK]", 30 + 4 * spacing * spacing));

        var result = new SpacingError(new() { Values = ["mu"] }).Run([At(0.5 * ratio), At(0.5)]);
        Assert.That(result.Find("mu_nK_sys").Estimate.Value, Is.EqualTo(3).Within(1e-12));
    }

    [Test]
    public void The_universal_curves_meet_their_limits()
    {
        // Deep in the superfluid g·n = μ, and a dilute gas has n·λ² = e^{μ/T}.
        var muOverT = Coupling * (Math.Log(13.2 / Coupling) / Math.PI + 300);
        Assert.That(
            UniversalCurves.OrderedPhaseSpaceDensity(300, Coupling),
            Is.EqualTo(2 * Math.PI * muOverT / Coupling).Within(0.5).Percent
        );
        Assert.That(
            UniversalCurves.ThermalPhaseSpaceDensity(-8, Coupling),
            Is.EqualTo(Math.Exp(-8)).Within(0.1).Percent
        );
    }

    private static double Degeneracy(double mu) => 7.5 + 6 * (mu - CriticalMu);

    // Kosterlitz's two equations, in the stiffness f and the vortex fugacity y, by small Euler steps.
    private static double Stiffness(double mu, int sites)
    {
        var f = 1.2 + 1.8 * (mu - CriticalMu);
        var ySquared = 4 * (1 / f + Math.Log(f) - 1 - 0.6 * (mu - CriticalMu));
        const int Steps = 20_000;
        var step = Math.Log(sites / 32.0) / Steps;
        for (var i = 0; i < Steps; i++)
        {
            (f, ySquared) = (f - step * f * f * ySquared, ySquared + step * 4 * (1 - f) * ySquared);
        }

        return f;
    }

    private static List<StepInput> Boxes(int[] sizes, double noise)
    {
        var random = new RandomStream(5, "flow");
        StepInput Point(int sites, double mu)
        {
            var scatter = Enumerable.Range(0, 100).Select(_ => 10 * noise * random.NextGaussianPair().Real).ToList();
            var gas = new Gas(Box.Square(sites))
            {
                Lattice = new(sites, sites),
                Coupling = Coupling,
                Temperature = 2 * Math.PI,
                CFieldDensity = Degeneracy(mu),
                ChemicalPotential = mu * Coupling * 2 * Math.PI,
            };
            var result = new StepResult { Gas = gas };

            result.Add(
                "rho_s_lambda2",
                4 * Stiffness(mu, sites) + Estimate.MeanOfIndependent(scatter, $"{sites} {mu}")
            );
            return new("superfluid", result);
        }

        return [.. from sites in sizes from mu in new[] { 1.35, 1.38, 1.42, 1.46, 1.5 } select Point(sites, mu)];
    }
}
