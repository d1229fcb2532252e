namespace CField.Tests.Vortices;

/// <summary>Fields whose vortices are known.</summary>
internal static class Planted
{
    public static Grid<Complex> Field(Box box, int columns, int rows, Func<double, double, Complex> psi) =>
        new(
            box,
            columns,
            rows,
            [
                .. Enumerable
                    .Range(0, columns * rows)
                    .Select(i => psi(i % columns * box.Width / columns, i / columns * box.Height / rows)),
            ]
        );

    /// <summary>A uniform gas with cores of this size.</summary>
    public static Func<double, double, Complex> Cores(double size, params Vortex[] vortices) =>
        (x, y) => vortices.Aggregate(Complex.One, (psi, vortex) =>
            {
                var z = new Complex(x - vortex.X, vortex.Charge * (y - vortex.Y));
                return psi * z / double.Hypot(z.Magnitude, size);
            });

    /// <summary>Four vortices in a periodic box, half a side apart, with a positive one at (x0, y0).</summary>
    public static Func<double, double, Complex> Lattice(Box box, double x0, double y0) =>
        (x, y) => new(Math.Sin(2 * Math.PI * (x - x0) / box.Width), Math.Sin(2 * Math.PI * (y - y0) / box.Height));

    public static Sample Sample(Grid<Complex> field, bool periodic, int index = 0) =>
        new(new(field.Box) { Periodic = periodic }, index) { Grid = field };

    public static StepResult Run(IObservable observable, params Sample[] samples) =>
        observable.Summarize(Averages.Of(samples, observable.Measure), new("gas", new() { Gas = samples[0].Gas }));

    public static void AssertFound(IReadOnlyList<Vortex> found, double tolerance, params Vortex[] planted)
    {
        Assert.That(found, Has.Count.EqualTo(planted.Length));
        foreach (var vortex in planted)
        {
            Assert.That(
                found.Where(v => v.Charge == vortex.Charge).Min(v => double.Hypot(v.X - vortex.X, v.Y - vortex.Y)),
                Is.LessThan(tolerance)
            );
        }
    }
}
