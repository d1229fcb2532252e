using CField.Fitters;
using CField.Observables;
using CField.Tests.Observables;
using MathNet.Numerics;

namespace CField.Tests.Fitters;

internal sealed class SuperfluidTests
{
    private static readonly double Temperature = Planted.Gas.Temperature.Value;

    [Test]
    public void Each_estimator_takes_what_it_needs_from_the_same_inputs()
    {
        StepInput[] inputs = [Input(new StepResult().Add("alpha", 0.2)), Currents(Generate.LinearSpaced(15, 0.1, 1.5))];
        var paper = new SuperfluidFraction(new()).Run(inputs);
        AssertValues(paper, 0.75, 0.75 * 6.4, 0.8);
        AssertValues(new Stiffness(new()).Run(inputs), 18 / 40.0, 18 * 0.16);
        AssertValues(new NelsonKosterlitz().Run(inputs), 5 / 6.4, 5);

        var model = paper.Tables.Single(table => table.Name == "model");
        Assert.That(model.Find("k").Values(), Has.Member(0).And.All.LessThan(1.001));
        Assert.That(model.Find("chi_t").Values(), Is.EqualTo(model.Find("k").Values().Select(Transverse)).Within(1e-8));
    }

    [Test]
    public void The_fit_weighs_each_mode_by_one_over_k()
    {
        var result = new CurrentCorrelations(new()).Measure(new Gas(Box.Square(50)), Reference.Grid());
        var sizes = result.Numbers("modes_in_shell");
        var modes = result
            .Numbers("k")
            .SelectMany((k, row) => Enumerable.Repeat((K: k, Row: row), k <= 1 ? (int)sizes[row] : 0))
            .ToList();
        double Limit(string name) =>
            Math.Exp(
                MathNet.Numerics.Fit.PolynomialWeighted(
                    [.. modes.Select(mode => mode.K)],
                    [.. modes.Select(mode => Math.Log(result.Numbers(name)[mode.Row]))],
                    [.. modes.Select(mode => 1 / mode.K)],
                    2
                )[0]
            );

        // Without a temperature, f_s is all that there is.
        AssertValues(new SuperfluidFraction(new()).Run([new("currents", result)]), 1 - Limit("chi_t") / Limit("chi_l"));
    }

    [Test]
    public void A_small_box_has_no_extrapolation_but_has_a_stiffness_at_its_lowest_wave_number()
    {
        StepInput[] inputs = [Currents([0.52, 0.74, 1.05, 1.17])];
        Assert.That(new SuperfluidFraction(new()).Run(inputs).Number("f_s").Reason, Does.Contain("larger box"));
        Assert.That(
            new Stiffness(new() { Extrapolate = false }).Run(inputs).Number("rho_s_lambda2").Value,
            Is.EqualTo((Longitudinal(0.52) - Transverse(0.52)) / Temperature * 0.16).Within(1e-12)
        );
    }

    [Test]
    public void An_estimate_beyond_one_is_not_clamped_and_a_normal_exponent_brings_a_warning()
    {
        Assert.That(
            new NelsonKosterlitz().Run([Input(new StepResult().Add("alpha", 0.1))]).Number("f_s").Value,
            Is.EqualTo(10 / 6.4).Within(1e-12)
        );
        Assert.That(
            new NelsonKosterlitz().Run([Input(new StepResult().Add("alpha", 0.6))]).Warnings,
            Has.Count.EqualTo(1)
        );
        Assert.That(
            new NelsonKosterlitz().Run([Input(new StepResult().Add("alpha", 0.1))]).Warnings,
            Has.One.Contains("exceeds 1")
        );
    }

    [Test]
    public void A_missing_input_or_temperature_is_named()
    {
        var currents = Currents([0.2, 0.4, 0.6, 0.8]);
        Assert.That(
            () => new NelsonKosterlitz().Run([currents]),
            Throws.TypeOf<NotApplicableException>().With.Message.Contains("power-law")
        );
        Assert.That(
            () => new Stiffness(new()).Run([Input(new())]),
            Throws.TypeOf<NotApplicableException>().With.Message.Contains("currents")
        );
        Assert.That(
            () => new Stiffness(new()).Run([currents with { Upstream = [] }]),
            Throws.TypeOf<NotApplicableException>().With.Message.Contains("temperature")
        );
    }

    [Test]
    public void An_ideal_gas_is_not_superfluid() =>
        Ensembles.AssertAgrees(
            Measured(
                    (basis, random) =>
                        Ensembles.Gaussian(basis, energy => 1 / (Math.Exp((energy + 1) / 1.5) - 1), random)
                )
                .Number("f_s"),
            0,
            0.08
        );

    [Test]
    public void A_cold_condensate_is_superfluid_and_obeys_the_sum_rule()
    {
        // Small phase fluctuations in equipartition, n·k²·⟨|θ_k|²⟩ = T, are the half of a free field's that has c_k =
        // −c_{−k}*.
        var result = Measured(
            (basis, random) =>
            {
                var free = Ensembles.Gaussian(basis, energy => energy > 0 ? 0.1 / energy : 0, random).Amplitudes;
                Complex[] phonons = [.. free.Select((c, i) => (c - Complex.Conjugate(free[^(i + 1)])) / 2)];
                phonons[basis.Zero] = Math.Sqrt(40 * basis.Box.Area);
                return new(basis, phonons);
            }
        );
        Assert.That(result.Number("f_s").Value, Is.InRange(0.995, 1));
        Ensembles.AssertAgrees(result.Number("sum_rule"), 1, 0.06);
    }

    private static StepResult Measured(Func<ModeBasis, Random, ModeField> draw)
    {
        var basis = ModeBasis.Circle(new(40, 32), 4);
        var gas = new Gas(basis.Box) { Temperature = 0.1, CFieldDensity = 40 };
        var random = new RandomStream(1, "superfluid");
        var currents = new CurrentCorrelations(new()).Measure(
            gas,
            Enumerable.Range(0, 500).Select(_ => draw(basis, random))
        );
        return new SuperfluidFraction(new()).Run([new("currents", currents) { Upstream = [Ensembles.Source(gas)] }]);
    }

    private static double Longitudinal(double k) => 24 * Temperature * Math.Exp(-0.1 * k * k);

    private static double Transverse(double k) => 6 * Temperature * Math.Exp(0.5 * k - 0.2 * k * k);

    private static StepInput Input(StepResult result) =>
        new("step", result) { Upstream = [Ensembles.Source(Planted.Gas)] };

    // Beyond 1 /µm the longitudinal part is spoilt, to show that it is not fitted.
    private static StepInput Currents(double[] k) =>
        Input(
            new()
            {
                Tables =
                {
                    new(
                        "currents",
                        [
                            Column.Exact("k [/um]", k),
                            Column.Exact("chi_l", k.Select(x => x > 1.01 ? 1 : Longitudinal(x))),
                            Column.Exact("chi_t", k.Select(Transverse)),
                        ]
                    ),
                },
            }
        );

    private static void AssertValues(StepResult result, params double[] expected) =>
        Assert.That(result.Values.Select(value => value.Estimate.Value), Is.EqualTo(expected).Within(1e-9));
}
