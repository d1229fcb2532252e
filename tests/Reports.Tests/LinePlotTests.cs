using static CField.Reports.Tests.Inputs;

namespace CField.Reports.Tests;

internal sealed class LinePlotTests
{
    private static readonly LinePlot.Options FractionAgainstT = new() { X = "T", Y = ["f_s"] };

    [Test]
    public void Single_values_form_one_series_a_box_sorted_by_x()
    {
        var series = Plot(FractionAgainstT, Sweep("superfluid", 50, 100)).Panels[0].Series;

        Assert.That(series.Select(one => one.Name), Is.EqualTo(new[] { "box = 50 µm", "box = 100 µm" }));
        Assert.That(series[1].X, Is.EqualTo(new[] { 150, 180, 210 }));
        Assert.That(series[1].Y, Is.EqualTo(new[] { 100 / 150.0, 100 / 180.0, 100 / 210.0 }).Within(1e-12));
        Assert.That(series[1].Errors, Is.All.EqualTo(0.01).Within(1e-9));
    }

    [Test]
    public void Against_the_box_there_is_one_series_a_temperature() =>
        Assert.That(
            Plot(FractionAgainstT with { X = "box" }, Sweep("superfluid", 50, 100))
                .Panels[0]
                .Series.Select(one => one.Name),
            Is.EqualTo(new[] { "T = 210 nK", "T = 150 nK", "T = 180 nK" })
        );

    [Test]
    public void A_measured_x_follows_the_parameter_that_moves_it_most()
    {
        var inputs = Sweep("superfluid", 50, 100).ToList();
        inputs.ForEach(input =>
            input.Result.Add(
                "T_rugh [nK]",
                Measured(input.Point[1].Number!.Value + input.Point[0].Number!.Value / 100, 1)
            )
        );

        Assert.That(
            Plot(FractionAgainstT with { X = "T_rugh" }, inputs).Panels[0].Series.Select(one => one.X.Length),
            Is.EqualTo(new[] { 3, 3 })
        );
    }

    [Test]
    public void Two_methods_go_by_step_even_when_they_agree_and_can_be_renamed()
    {
        var options = FractionAgainstT with { Legend = [new() { For = "second", Text = "from α" }] };
        var figure = Plot(options, [.. Sweep("first", 50), .. Sweep("second", 50)]);

        Assert.That(figure.Panels[0].Series.Select(one => one.Name), Is.EqualTo(new[] { "first", "from α" }));
        Assert.That(figure.Caption, Does.Contain("At box = 50 µm."));
    }

    [Test]
    public void Colour_stands_for_the_box_and_the_marker_for_the_method() =>
        Assert.That(
            Plot(FractionAgainstT, [.. Sweep("first", 50, 100), .. Sweep("second", 50, 100)])
                .Panels[0]
                .Series.Select(one => (one.Kind, one.Colour)),
            Is.EqualTo(new (string, int?)[] { ("first", 0), ("first", 1), ("second", 0), ("second", 1) })
        );

    [TestCase(10, 0.1, SeriesStyle.Joined)]
    [TestCase(100, 0.1, SeriesStyle.Line)]
    [TestCase(10, 0, SeriesStyle.Line)]
    public void Style_follows_density_and_errors(int count, double error, SeriesStyle style)
    {
        var result = new StepResult
        {
            Tables = { Curve("g1", "r [um]", Steps(1, 9, count), ("g1", r => error > 0 ? Measured(r, error) : r)) },
        };

        Assert.That(Plot(new(), new StepInput("g1", result)).Panels[0].Series.Single().Style, Is.EqualTo(style));
    }

    [Test]
    public void Shared_points_are_drawn_once_with_each_fit_in_their_colour()
    {
        var curve = Curve(
            "g1",
            "r [um]",
            Steps(1, 9, 9),
            ("g1", r => Measured(1 / r, 0.01)),
            ("g1_C", r => Measured(0.5 / r, 0.01))
        );
        var measured = Gas(200).Then("g1", new StepResult { Tables = { curve } });
        StepInput Fit(string step) =>
            measured.Then(
                step,
                new StepResult { Tables = { curve, Curve("model", "r [um]", [2, 4], ("fit", r => 1 / r)) } }
            );

        var series = Plot(new() { Y = ["g1_C", "g1"] }, measured, Fit("power"), Fit("exponential")).Panels[0].Series;

        Assert.That(series.Select(one => one.Name), Is.EqualTo(new[] { "g^{(1)}_{C}", "g^{(1)}", "", "" }));
        Assert.That(series.Skip(2).Select(one => one.Kind), Is.EquivalentTo(new[] { "power", "exponential" }));
        Assert.That(
            series.Skip(2).Select(one => (one.Style, one.Colour)),
            Is.All.EqualTo((SeriesStyle.Dashed, series[1].Colour))
        );
    }

    [Test]
    public void A_second_table_has_its_own_model()
    {
        Table[] View(string name, string model) =>
            [Curve(name, name, [1, 2], ($"by_{name}", x => x)), Curve(model, name, [0, 2], ("fit", _ => name.Length))];
        var result = new StepResult();
        Array.ForEach([.. View("size", "model"), .. View("cutoff", "cutoff-model")], result.Tables.Add);

        Assert.That(
            Plot(new() { Y = ["by_cutoff"] }, new StepInput("limit", result)).Panels[0].Series[1].Y,
            Is.EqualTo(new[] { 6, 6 })
        );
    }

    [Test]
    public void An_input_may_give_only_a_reference_line_in_the_colour_of_its_box()
    {
        var table = Curve("fall", "T [nK]", [150, 160], ("f_s", t => t));
        StepInput Transition(double box) =>
            Gather(
                Sweep("superfluid", box),
                "transition",
                new StepResult { Tables = { table } }
                    .Add("T_KT [nK]", 150 + box / 2)
                    .Add("T_KT_infinite [nK]", 179)
            );
        var options = FractionAgainstT with
        {
            Vertical = [new() { Value = "T_KT" }, new() { Value = "T_KT_infinite" }],
            Horizontal = [new() { At = 0.25, Text = "¼" }],
        };

        var panel = Plot(options, [.. Sweep("superfluid", 50, 100), Transition(100), Transition(50)]).Panels[0];

        Assert.That(panel.Series, Has.Count.EqualTo(2));
        Assert.That(
            panel.Guides,
            Is.EqualTo(
                new Guide[]
                {
                    new(200, true, "T_{KT}") { Colour = 1 },
                    new(175, true, "T_{KT}") { Colour = 0 },
                    new(179, true, "T^{∞}_{KT}"),
                    new(0.25, false, "¼"),
                }
            )
        );
    }

    [Test]
    public void The_caption_tells_of_a_line_without_a_value()
    {
        var transition = Gather(
            Sweep("superfluid", 50),
            "transition",
            new StepResult().Add("T_KT [nK]", Estimate.None("the curve does not fall"))
        );
        var figure = Plot(
            FractionAgainstT with
            {
                Vertical = [new() { Value = "T_KT" }],
            },
            [.. Sweep("superfluid", 50), transition]
        );

        Assert.That(figure.Panels[0].Guides, Is.Empty);
        Assert.That(figure.Caption, Does.Contain("No line marks T_{KT}: the curve does not fall."));
    }

    [Test]
    public void The_caption_counts_what_a_log_axis_drops()
    {
        var result = new StepResult { Tables = { Curve("g1", "r [um]", Steps(0, 4, 5), ("g1", r => 3.5 - r)) } };

        Assert.That(
            Plot(
                new()
                {
                    LogX = true,
                    LogY = true,
                    Caption = "Mine",
                },
                new StepInput("g1", result)
            ).Caption,
            Does.StartWith("Mine. ").And.Contain("2 points")
        );
    }

    [Test]
    public void An_unknown_name_is_an_error_with_a_suggestion_unless_it_is_optional()
    {
        var options = FractionAgainstT with { Y = ["f_s", "fs"] };
        var error = Assert.Throws<InputException>(() => Plot(options, Sweep("superfluid", 50)));

        Assert.That(
            (error.Option, error.Message.Contains("Did you mean 'f_s'", StringComparison.Ordinal)),
            Is.EqualTo(("y", true))
        );
        Assert.That(
            Plot(options with { Optional = ["fs"] }, Sweep("superfluid", 50)).Panels[0].Series,
            Has.Count.EqualTo(1)
        );
    }

    [Test]
    public void A_name_without_any_value_does_not_apply() =>
        Assert.That(
            () => Plot(FractionAgainstT, Gas(200).Then("superfluid", "f_s", Estimate.None("too few modes"))),
            Throws.TypeOf<NotApplicableException>().With.Message.Contains("too few modes")
        );

    [Test]
    public void Bad_options_are_refused_before_any_work()
    {
        string Fault(LinePlot.Options options) => Assert.Throws<InputException>(() => _ = new LinePlot(options)).Option;

        Assert.That(Fault(new() { XRange = [2, 1] }), Is.EqualTo("xRange"));
        Assert.That(Fault(new() { YRange = [0, 1], LogY = true }), Is.EqualTo("yRange"));
        Assert.That(Fault(new() { Vertical = [new()] }), Is.EqualTo("vertical"));
        Assert.That(Fault(new() { Horizontal = [new() { At = 1, Value = "T_KT" }] }), Is.EqualTo("horizontal"));
    }

    private static IEnumerable<StepInput> Sweep(string step, params double[] boxes) =>
        boxes.SelectMany(box =>
            new double[] { 210, 150, 180 }.Select(t => Gas(t, box).Then(step, "f_s", Measured(box / t, 0.01)))
        );

    [Test]
    public void Measured_points_and_a_theory_are_drawn_over_a_sweep()
    {
        StepInput Simulated(double t) => Gas(t).Then("condensate", "f_c", Measured(1 - t / 300, 0.01));
        Column[] points = [new("T", [Estimate.Given(160, 5, "T")]), new("f_c", [Estimate.Given(0.5, 0.1, "f")])];
        var lab = new StepInput("lab", new() { Tables = { new("measured", points) } });
        LinePlot.Options options = new()
        {
            X = "T",
            Y = ["f_c"],
            Theory = [new() { Formula = "box/T", Text = "guess" }],
        };
        var panel = Plot(options, Simulated(100), Simulated(200), lab).Panels[0];

        Assert.That(panel.Series.Select(series => series.Name), Is.EqualTo(new[] { "condensate", "lab", "guess" }));
        Assert.That(panel.X.Label.Unit, Is.EqualTo("nK"));
        Assert.That(panel.Series[1].XErrors, Is.EqualTo(new[] { 5.0 }).Within(1e-12));
        Assert.That(panel.Series[2].Y, Is.EqualTo(panel.Series[2].X.Select(t => 50 / t)).Within(1e-12));
        Assert.That((panel.Series[2].X[0], panel.Series[2].X[^1]), Is.EqualTo((100.0, 200.0)));
    }

    [Test]
    public void An_axis_of_zeros_runs_from_zero_to_one()
    {
        var scale = Scale.Fit(new("p_u"), [0, 0]);
        Assert.That(new[] { scale.Min, scale.Max }, Is.EqualTo(new[] { 0.0, 1 }).Within(0.05));
    }
}
