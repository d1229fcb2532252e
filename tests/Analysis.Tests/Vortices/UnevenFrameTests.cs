using CField.Vortices;

namespace CField.Tests.Vortices;

internal sealed class UnevenFrameTests
{
    // In µm/ms.
    private const double Speed = 0.2;

    [TestCase(new[] { 0.0, 1, 2, 3, 4, 5 }, false)]
    [TestCase(new[] { 0.0, 1, 2, 5, 6, 7 }, true)]
    [TestCase(new[] { 0, 0.5, 1, 2, 4, 8, 16 }, true)]
    [TestCase(new[] { 0, 2, 2.7, 4, 4.7, 8 }, true)]
    public void A_steady_drift_has_its_displacement_at_every_lag(double[] times, bool isWarned)
    {
        var result = Track(times);
        var table = result.Tables.Single(one => one.Name == "msd");
        var lags = table.Find("lag").Values();
        Assert.That(lags, Has.Length.GreaterThan(2));
        Assert.That(
            table.Find("msd").Values(),
            Is.EqualTo(lags.Select(lag => Math.Pow(Speed * lag, 2))).Within(5).Percent
        );
        Assert.That(result.Warnings, isWarned ? Has.One.Contains("unevenly") : Is.Empty);

        var lifetime = result.Tables.Single(one => one.Name == "lifetimes").Find("lifetime").Values().Single();
        Assert.That(lifetime, Is.EqualTo(times[^1] + times[1]).Within(1e-9));
    }

    [Test]
    public void Times_that_do_not_rise_are_refused() =>
        Assert.That(() => Track([0, 2, 1]), Throws.TypeOf<InputException>().With.Message.Contains("must rise"));

    private static StepResult Track(double[] times)
    {
        var gas = new Gas(Box.Square(32)) { Periodic = false };
        var frames = times
            .Select(
                (time, index) =>
                    new Sample(gas, index)
                    {
                        Time = time / gas.Units.Millisecond,
                        Grid = Planted.Field(
                            gas.Box,
                            64,
                            64,
                            Planted.Cores(1, new Vortex(8.1 + Speed * time, 12.2, 1))
                        ),
                    }
            )
            .ToList();
        var tracks = new VortexTracks(new());
        var averages = Averages.Of([frames[0]], (_, into) => tracks.Measure(new(frames, frames.Count), into));
        return tracks.Summarize(averages, new("fields", new() { Gas = gas }));
    }
}
