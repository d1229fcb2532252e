namespace CField.Testing;

/// <summary>Checks that a plotter describes a figure that can be drawn, and that shows its input.</summary>
public abstract class PlotterFixture : PluginFixture<IPlotter>
{
    /// <summary>The figure has a caption, and each panel has named axes and something in it.</summary>
    [Test]
    public void Describes_a_complete_figure()
    {
        var figure = Create().Plot(Inputs(1));
        Assert.That(figure.Caption, Is.Not.Empty);
        Assert.That(figure.Panels, Is.Not.Empty);
        Assert.That(figure.Columns, Is.Positive);
        foreach (var panel in figure.Panels)
        {
            Assert.That(new[] { panel.X.Label.Name, panel.Y.Label.Name }, Has.None.Empty, "The axes' names");
            Assert.That(
                panel.Picture is not null || panel.Series.Any(series => series.Y.Any(double.IsFinite)),
                "A panel is empty."
            );
            Assert.That(
                panel.Series.All(series =>
                    series.Y.Length == series.X.Length && (series.Errors ?? series.Y).Length == series.X.Length
                ),
                "X, Y and Errors differ in length."
            );
        }
    }

    /// <summary>Other numbers give another figure.</summary>
    [Test]
    public void Shows_its_input() =>
        Assert.That(Snapshot.Of(Create().Plot(Inputs(0.5))), Is.Not.EqualTo(Snapshot.Of(Create().Plot(Inputs(1)))));

    /// <summary>The same inputs give the same figure, and stay as they were for other steps.</summary>
    [Test]
    public void Is_deterministic_and_leaves_its_input_untouched()
    {
        var inputs = Inputs(1);
        var figure = Snapshot.Of(Create().Plot(inputs));
        Assert.That(Snapshot.Of(inputs), Is.EqualTo(Snapshot.Of(Inputs(1))), "The inputs");
        Assert.That(Snapshot.Of(Create().Plot(inputs)), Is.EqualTo(figure), "The figure");
    }

    /// <summary>Inputs with "no value" give a figure or a <see cref="NotApplicableException"/>.</summary>
    [Test]
    public void Copes_with_missing_values()
    {
        try
        {
            Assert.That(Create().Plot(Inputs(double.NaN)).Panels, Is.Not.Empty);
        }
        catch (NotApplicableException leftOut)
        {
            Assert.That(leftOut.Message, Is.Not.Empty);
        }
    }

    /// <summary>
    /// Makes a sweep of three temperatures, each with the values T and f_c, a table of r and g1, a picture and a
    /// figure.
    /// </summary>
    /// <param name="scale">A factor on everything that was measured; NaN for "no value".</param>
    protected virtual IReadOnlyList<StepInput> Inputs(double scale) =>
        [.. new double[] { 150, 180, 210 }.Select(temperature => Input(temperature, scale))];

    private static StepInput Input(double temperature, double scale)
    {
        double[] r = [1, 2, 4, 8];
        double[] g1 = [.. r.Select(distance => scale * Math.Pow(distance, -temperature / 1000))];
        var fraction = Estimate.MeanOfIndependent(
            [.. new[] { 0.98, 1, 1.02 }.Select(noise => noise * scale * (1 - temperature / 300))],
            "runs"
        );
        var result = new StepResult
        {
            Gas = TestSamples.Gas,
            Tables = { new("g1", [Column.Exact("r [um]", r), Column.Exact("g1", g1)]) },
            Pictures = { new("density [/um^2]", new(TestSamples.Gas.Box, 2, 2, [.. g1])) },
            Figure = new("The decay of g1.", [new(new("r [um]"), new("g1"), [new("", r, g1)])]),
        };
        return new("measured", result.Add("T [nK]", temperature).Add("f_c", fraction))
        {
            Point = [new("temperature [nK]", FormattableString.Invariant($"{temperature} nK"), temperature)],
        };
    }
}
