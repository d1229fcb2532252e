using CField.Fitters;
using CField.Tests.Observables;

namespace CField.Tests.Fitters;

internal sealed class TransitionLimitTests
{
    private static readonly double[] Sides = [16, 24, 48],
        Cutoffs = [5, 7.7, 11.5];

    [Test]
    public void A_planted_limit_is_recovered_and_both_views_are_straight_lines()
    {
        var result = new TransitionLimit(new()).Run(Study(Law));
        Assert.That(result.Number("n_lambda2_limit").Value, Is.EqualTo(7.7).Within(1e-10));
        Assert.That(result.Number("n_lambda2_infinite").Value, Is.EqualTo(7.837).Within(1e-3));
        Assert.That((result.Number("chi2").Value, result.Number("dof").Value), Is.EqualTo((0.0, 6.0)).Within(1e-12));
        Assert.That(result.Number("n_lambda2_L0_shift").Value, Is.InRange(0.01, 0.3));
        Assert.That(
            result.Tables.Select(table => table.Name),
            Is.EqualTo(new[] { "size", "model", "cutoff", "cutoff-model", "sensitivity" })
        );
        foreach (var (table, slope) in result.Tables.Zip(new[] { -5.0, -5, -8, -8 }))
        {
            Assert.That(
                table.Columns[1].Values(),
                Is.EqualTo(table.Columns[0].Values().Select(term => 7.7 + slope * term)).Within(1e-10)
            );
        }
    }

    [Test]
    public void The_error_matches_the_scatter() =>
        Planted.AssertHonestErrors(7.7, largestError: 0.1, trials: 100, random =>
            new TransitionLimit(new())
                .Run(Study((side, cutoff) => Law(side, cutoff) + 0.02 * random.NextGaussianPair().Real))
                .Number("n_lambda2_limit")
        );

    [Test]
    public void Points_that_do_not_follow_the_form_bring_a_warning() =>
        Assert.That(
            new TransitionLimit(new())
                .Run(Study((side, cutoff) => Law(side, cutoff) + (side == 24 ? 0.2 : 0)))
                .Warnings,
            Has.One.Contains("χ²")
        );

    [Test]
    public void With_a_transition_in_one_box_alone_there_is_no_value()
    {
        var result = new TransitionLimit(new()).Run(
            Study((side, cutoff) => side == 16 ? Law(side, cutoff) : double.NaN)
        );
        Assert.That(result.Number("n_lambda2_limit").Reason, Does.Contain("two boxes"));
        Assert.That(result.Warnings, Has.One.Contains("6 of 9"));
    }

    private static double Law(double side, double cutoff) =>
        7.7 - 5 / Math.Pow(Math.Log(side * Math.Sqrt(0.15 * 40)), 2) - 8 / (cutoff * cutoff);

    private static List<StepInput> Study(Func<double, double, double> law) =>
        [
            .. from side in Sides
            from cutoff in Cutoffs
            let gas = new StepInput(
                "gas",
                new StepResult { Gas = Planted.Gas }
                    .Add("box [um]", side)
                    .Add("cutoff [/um]", cutoff)
            )
            select new StepInput(
                "jump",
                new StepResult().Add("n_lambda2", Planted.WithError(law(side, cutoff), 0.02, (side, cutoff)))
            )
            {
                Upstream = [gas],
            },
        ];
}
