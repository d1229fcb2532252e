namespace CField.Testing;

/// <summary>Checks what simulations and integrators rely on when they ask a potential for its values.</summary>
public abstract class PotentialFixture : PluginFixture<IPotential>
{
    /// <summary>The times at which the potential is asked, in ms.</summary>
    protected virtual IReadOnlyList<double> Times => [0, 0.7, 13, 120];

    /// <summary>The box in which it is asked. It is not square, so that a mix-up of x and y shows.</summary>
    protected virtual Box Box => new(48, 36);

    /// <summary>It gives one finite number for each point, and leaves the points as they were.</summary>
    [Test]
    public void Is_finite_at_every_point()
    {
        foreach (var time in Times)
        {
            var points = Points(time);
            var values = Create().On(points);
            Assert.That(values, Has.Length.EqualTo(points.X.Length * points.Y.Length));
            Assert.That(values.All(double.IsFinite), $"V is not finite everywhere at {time} ms.");
            Assert.That(Snapshot.Of(points), Is.EqualTo(Snapshot.Of(Points(time))), "Do not change the points.");
        }
    }

    /// <summary>A point has one value, whichever grid it belongs to. This also shows rows taken for columns.</summary>
    [Test]
    public void Does_not_depend_on_the_grid()
    {
        var (coarse, fine) = (Points(Times[^1]), Points(Times[^1], refine: 2));
        var onFine = Create().On(fine);
        var shared =
            from row in Enumerable.Range(0, coarse.Y.Length)
            from column in Enumerable.Range(0, coarse.X.Length)
            select onFine[2 * row * fine.X.Length + 2 * column];
        AssertClose([.. shared], Create().On(coarse), "Values go row after row: x runs fastest.");
    }

    /// <summary>An answer does not depend on earlier calls, and later calls do not change it.</summary>
    [Test]
    public void Does_not_depend_on_other_calls()
    {
        var used = Create();
        var backward = Times.Reverse().Select(time => used.On(Points(time))).ToList();
        var fresh = Times.Reverse().Select(time => Create().On(Points(time))).ToList();
        Assert.That(Snapshot.Of(backward), Is.EqualTo(Snapshot.Of(fresh)), "Return a new array from each call.");
    }

    /// <summary>One that changes says so, or an integrator would hold it at its first value.</summary>
    [Test]
    public void Says_if_it_moves()
    {
        var potential = Create();
        var shapes = Times.Select(time => Snapshot.Of(potential.On(Points(time)))).Distinct().Count();
        Assert.That(potential.Moves || shapes == 1, "V changes with time, so Moves must be true.");
    }

    /// <summary>If it is an <see cref="ISeparablePotential"/>, its terms add up to its values.</summary>
    [Test]
    public void Is_the_sum_of_its_terms()
    {
        if (Create() is not ISeparablePotential separable)
        {
            return;
        }

        foreach (var points in Times.Select(time => Points(time)))
        {
            var terms = separable.Terms(points);
            var sums =
                from row in Enumerable.Range(0, points.Y.Length)
                from column in Enumerable.Range(0, points.X.Length)
                select terms.Sum(term => term.AlongX[column] * term.AlongY[row]);
            AssertClose([.. sums], separable.On(points), $"The terms differ from V at {points.Time} ms.");
        }
    }

    private static void AssertClose(double[] actual, double[] expected, string message) =>
        Assert.That(actual, Is.EqualTo(expected).Within(1e-9 * expected.Max(Math.Abs)), message);

    private PotentialPoints Points(double time, int refine = 1) =>
        PotentialPoints.OfGrid(Box, 32 * refine, 20 * refine, time, Units.Rubidium87);
}
