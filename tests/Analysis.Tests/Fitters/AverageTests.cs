using CField.Fitters;
using CField.Tests.Observables;

namespace CField.Tests.Fitters;

internal sealed class AverageTests
{
    [Test]
    public void Values_get_the_standard_error_and_settings_stay_exact()
    {
        var result = new Average().Run([
            .. new[] { 1.0, 2, 6 }.Select(
                (count, seed) => Run("vortices", seed, new StepResult().Add("N_v", count).Add("box [um]", 50))
            ),
        ]);
        Assert.That(result.Number("N_v").Value, Is.EqualTo(3));
        Assert.That(result.Number("N_v").Error, Is.EqualTo(Math.Sqrt(7.0 / 3)).Within(1e-12));
        Assert.That(result.Number("box").IsExact);
    }

    [Test]
    public void The_series_of_several_steps_make_one_table()
    {
        var result = new Average().Run([
            Series("vortices", 1, "N_v", 10, 4),
            Series("vortices", 2, "N_v", 20, 6),
            Series("modes", 1, "f_c", 0, 1),
            Series("modes", 2, "f_c", 0, 0),
        ]);
        Assert.That(
            result.Tables.Single().Columns.Select(column => column.Label.Heading),
            Is.EqualTo(new[] { "t_ms", "N_v", "f_c" })
        );
        Assert.That(result.Numbers("N_v"), Is.EqualTo(new[] { 15, 5 }));
        Assert.That(result.Tables[0].Find("N_v").Errors(), Is.EqualTo(new[] { 5, 1 }).Within(1e-12));
    }

    [Test]
    public void Tables_with_different_rows_are_named_and_not_averaged()
    {
        var result = new Average().Run([Series("vortices", 1, "N_v", 1, 2), Series("vortices", 2, "N_v", 1, 2, 3)]);
        Assert.That(result.Tables, Is.Empty);
        Assert.That(result.Notes, Has.One.Contains("'series' of 'vortices'"));
    }

    [Test]
    public void Runs_without_a_value_are_left_out_with_a_warning()
    {
        var result = new Average().Run([
            .. new[] { Estimate.None("no fit"), 2, 4 }.Select(
                (alpha, seed) => Run("decay", seed, new StepResult().Add("alpha", alpha))
            ),
        ]);
        Assert.That((result.Number("alpha").Value, result.Number("alpha").Error), Is.EqualTo((3.0, 1.0)).Within(1e-12));
        Assert.That(result.Warnings, Has.One.Contains("1 of 3"));
    }

    private static StepInput Run(string step, int seed, StepResult result) =>
        new(step, result) { Point = [new("seed", $"{seed}", seed)] };

    private static StepInput Series(string step, int seed, string name, params double[] values) =>
        Run(
            step,
            seed,
            new()
            {
                Tables =
                {
                    new(
                        "series",
                        [Column.Exact("t [ms]", values.Select((_, i) => 10.0 * i)), Column.Exact(name, values)]
                    ),
                },
            }
        );
}
