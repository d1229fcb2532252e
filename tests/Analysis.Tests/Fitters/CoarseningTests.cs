using CField.Fitters;

namespace CField.Tests.Fitters;

internal sealed class CoarseningTests
{
    [Test]
    public void A_scaling_law_gives_its_exponent_once_the_equilibrium_is_divided_out()
    {
        static double Equilibrium(double r) => Math.Pow(1 + r, -0.2);
        var changing = InTime((r, t) => Equilibrium(r) * Math.Exp(-r * r / (4 * Math.Pow(t, 0.9))));
        var final = new Table("g1", [Column.Exact("r [um]", Radii), Column.Exact("g1_C", Radii.Select(Equilibrium))]);
        var result = new Coarsening(new()).Run([changing, new("final", new() { Tables = { final } })]);
        Assert.That(result.Find("exponent").Estimate.Value, Is.EqualTo(0.45).Within(1e-3));
        Assert.That(result.Find("collapse_spread").Estimate.Value, Is.LessThan(1e-3));
        Assert.That(result.Warnings, Is.Empty);
    }

    [Test]
    public void Curves_that_change_their_shape_do_not_collapse()
    {
        var result = new Coarsening(new()).Run([InTime((r, t) => Math.Exp(-Math.Pow(r / Math.Sqrt(t), 1 + t / 25)))]);
        Assert.That(result.Warnings, Has.One.Contains("do not collapse"));
    }

    private static IEnumerable<double> Radii => Enumerable.Range(0, 400).Select(i => i / 8.0);

    private static StepInput InTime(Func<double, double, double> g1)
    {
        var points = (from t in Enumerable.Range(1, 20) from r in Radii select (Time: 5.0 * t, Radius: r)).ToList();
        Column[] columns =
        [
            Column.Exact("t [ms]", points.Select(point => point.Time)),
            Column.Exact("r [um]", points.Select(point => point.Radius)),
            Column.Exact("g1_C", points.Select(point => g1(point.Radius, point.Time))),
        ];
        return new("g1", new() { Gas = new(Box.Square(100)), Tables = { new("g1", columns) { IsInTime = true } } });
    }
}
