namespace CField.Tests.Conservative;

/// <summary>Potentials in working units for rubidium, and a slow, plain solution of the motion in them.</summary>
internal static class TestPotentials
{
    private static readonly Units Units = Units.Rubidium87;

    public static Trap TrapOf(params IPotential[] parts) => new(parts, Units);

    public static IPotential Still(Func<double, double, double> value) => new General((x, y, _) => value(x, y), false);

    public static IPotential Moving(Func<double, double, double, double> value) => new General(value, true);

    public static IPotential Harmonic(double omega) => Still((x, y) => omega * omega * (x * x + y * y) / 2);

    /// <summary>A narrow Gaussian beam that moves along a diagonal, as a product or as a general function.</summary>
    public static IPotential Beam(bool separable)
    {
        static double AlongX(double x, double time) => 6 * Math.Exp(-Math.Pow(x - 0.6 * time, 2) / 1.2);
        static double AlongY(double y, double time) => Math.Exp(-Math.Pow(y - 0.5 + 0.3 * time, 2) / 0.8);
        return separable ? new Product(AlongX, AlongY) : Moving((x, y, time) => AlongX(x, time) * AlongY(y, time));
    }

    /// <summary>
    /// P{(V + g|ψ|²)ψ} by plain products: at the sites, or on a grid so fine that nothing is aliased.
    /// </summary>
    public static Complex[] LocalTerm(Dynamics dynamics, Complex[] amplitudes, double time)
    {
        var basis = dynamics.Basis;
        var (columns, rows) = basis.ModelGrid();
        (columns, rows) = basis.IsLattice ? (columns, rows) : (2 * columns, 2 * rows);
        var potential = dynamics.Trap?.On(basis.Box, columns, rows, time).Values ?? new double[columns * rows];
        var coupling = dynamics.CouplingAt?.Invoke(time) ?? dynamics.Coupling;
        var grid = new ModeField(basis, amplitudes).ToGrid(columns, rows);
        for (var i = 0; i < potential.Length; i++)
        {
            grid.Values[i] *= potential[i] + coupling * FieldEnergy.Dot(grid.Values[i], grid.Values[i]);
        }

        return grid.ToModes(basis).Amplitudes;
    }

    /// <summary>Classic Runge–Kutta steps on the whole equation, with damping if there is a reservoir.</summary>
    public static ModeField Solve(Dynamics dynamics, ModeField start, double duration, int steps, double gamma = 0)
    {
        var step = duration / steps;
        var field = start.Amplitudes;
        for (var done = 0; done < steps; done++)
        {
            var time = done * step;
            var first = Rate(field, time);
            var second = Rate(Moved(field, step / 2, first), time + step / 2);
            var third = Rate(Moved(field, step / 2, second), time + step / 2);
            var fourth = Rate(Moved(field, step, third), time + step);
            field = [.. field.Select((c, k) => c + step / 6 * (first[k] + 2 * (second[k] + third[k]) + fourth[k]))];
        }

        return new(start.Basis, field);

        static Complex[] Moved(Complex[] from, double time, Complex[] rate) =>
            [.. from.Zip(rate, (c, change) => c + time * change)];

        Complex[] Rate(Complex[] c, double time)
        {
            var mu = dynamics.Reservoir?.Invoke(time).ChemicalPotential ?? 0;
            var local = LocalTerm(dynamics, c, time);
            return
            [
                .. local.Select((term, k) => -new Complex(gamma, 1) * ((start.Basis.Energies[k] - mu) * c[k] + term)),
            ];
        }
    }

    private sealed record General(Func<double, double, double, double> Value, bool Moves) : IPotential
    {
        public double[] On(PotentialPoints points)
        {
            var time = points.Time / Units.Millisecond;
            return [.. from y in points.Y from x in points.X select Value(x, y, time) * Units.Nanokelvin];
        }
    }

    private sealed record Product(Func<double, double, double> AlongX, Func<double, double, double> AlongY)
        : ISeparablePotential
    {
        public bool Moves => true;

        public double[] On(PotentialPoints points)
        {
            var (alongX, alongY) = Terms(points)[0];
            return [.. from b in alongY from a in alongX select a * b];
        }

        public IReadOnlyList<(double[] AlongX, double[] AlongY)> Terms(PotentialPoints points)
        {
            var time = points.Time / Units.Millisecond;
            var alongX = Array.ConvertAll(points.X, x => AlongX(x, time) * Units.Nanokelvin);
            return [(alongX, Array.ConvertAll(points.Y, y => AlongY(y, time)))];
        }
    }
}
