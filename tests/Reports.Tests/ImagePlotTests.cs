using static CField.Reports.Tests.Inputs;

namespace CField.Reports.Tests;

internal sealed class ImagePlotTests
{
    [Test]
    public void Pictures_are_chosen_by_quantity_and_titled_by_what_differs()
    {
        var panels = Show(new() { Quantity = ["phase"] }, Fields(150), Fields(200)).Panels;

        Assert.That(
            panels.Select(panel => (panel.Title, panel.Picture.Quantity.Name)),
            Is.EqualTo(new[] { ("T = 150 nK", "phase"), ("T = 200 nK", "phase") })
        );
    }

    [Test]
    public void A_limit_spreads_over_the_sweep_and_is_stated()
    {
        var figure = Show(new() { Limit = 3 }, Steps(100, 140, 5).Select(Fields));

        Assert.That(
            figure.Panels.Select(panel => panel.Title),
            Is.EqualTo(new[] { "T = 100 nK", "T = 120 nK", "T = 140 nK" })
        );
        Assert.That(figure.Caption, Does.Contain("3 of 10"));
    }

    [Test]
    public void Each_limits_the_pictures_of_one_input() =>
        Assert.That(Show(new() { Each = 1 }, Fields(150), Fields(200)).Panels, Has.Count.EqualTo(2));

    [Test]
    public void No_pictures_does_not_apply_and_a_misspelt_quantity_is_an_error()
    {
        Assert.Throws<NotApplicableException>(() => Show(new(), Gas(150)));
        Assert.That(
            () => Show(new() { Quantity = ["phse"] }, Fields(150)),
            Throws.TypeOf<InputException>().With.Message.Contains("Did you mean 'phase'")
        );
    }

    [Test]
    public void Joined_captions_follow_their_letters_and_a_sheet_keeps_its_rows()
    {
        var plot = Plot(
            new()
            {
                X = "T",
                Y = ["box"],
                Caption = "Counts. All cold",
            },
            new StepInput("gas", Gas(150).Result)
        );
        var sheet = Show(new() { Caption = "Fields. All cold" }, Fields(150) with { Point = [] });

        var figure = Join(new() { Caption = "Pairing" }, plot, sheet);

        Assert.That(figure.Caption, Is.EqualTo("Pairing. (a)\u00A0Counts. (b)–(c)\u00A0Fields. All cold."));
        Assert.That(figure.Panels.Select(panel => panel.Columns ?? figure.Columns), Is.EqualTo(new[] { 1, 2, 2 }));
    }

    [Test]
    public void A_curve_keeps_its_colour_from_one_panel_to_the_next()
    {
        static Figure Curves(params string[] names) =>
            new(
                "",
                [new(new("x"), new("y"), [.. names.Select((name, index) => new Series(name, [0], [0], Colour: index))])]
            );

        var figure = Join(new(), Curves("warm"), Curves("cold", "warm"), Curves("other"));
        Assert.That(
            figure.Panels.SelectMany(panel => panel.Series).Select(series => series.Colour),
            Is.EqualTo(new[] { 1, 0, 1, 0 })
        );
    }

    [Test]
    public void Only_figures_can_be_joined() =>
        Assert.That(
            () => new Panels(new()).Plot([Gas(150)]),
            Throws.TypeOf<InputException>().With.Message.Contains("\"gas\" draws no figure")
        );

    private static StepInput Fields(double temperature) =>
        Gas(temperature)
            .Then(
                "fields",
                new StepResult
                {
                    Pictures =
                    {
                        Picture("density", Box.Square(4), 2, 2, (x, _) => x),
                        Picture("phase", Box.Square(4), 2, 2, (_, y) => y),
                    },
                }
            );
}
