namespace CField.Testing;

/// <summary>Small problems for the abilities that an integrator declares, and slow, plain solutions of them.</summary>
internal static class DeclaredProblems
{
    private static readonly Box Box = new(9, 6);

    public static Dynamics Projected { get; } = new(ModeBasis.Circle(Box, 3), 0.15) { Reservoir = _ => new(35, 5.2) };

    public static Dynamics OnLattice { get; } = Projected with { Basis = ModeBasis.Lattice(Box, 8, 6) };

    public static Dynamics Hopping { get; } =
        Projected with
        {
            Basis = ModeBasis.Lattice(Box, new(8, 6) { Dispersion = Dispersion.Hopping }),
        };

    /// <summary>A problem for each ability in each model. Its twin lacks just that ability.</summary>
    public static IEnumerable<(string Name, Dynamics Problem, Dynamics? Twin)> For(
        Abilities abilities,
        Dynamics simplest
    )
    {
        Dynamics[] models =
            abilities.HasFlag(Abilities.Lattice) && simplest != Hopping ? [simplest, OnLattice] : [simplest];
        foreach (var uniform in models.Distinct())
        {
            var model = uniform.Basis.IsLattice ? "lattice" : "projected";
            var bare = new Trap([new Ripple(Speed: 0)], uniform.Units);
            var trap = bare with { MeanField = MeanField(uniform) };
            var moving = trap with { Parts = [new Ripple(Speed: 2)] };
            (string Name, Dynamics Problem, Dynamics? Twin)[] all =
            [
                ($"{model}, uniform", uniform, null),
                ($"{model}, in a trap", uniform with { Trap = bare }, uniform),
                ($"{model}, with a mean field", uniform with { Trap = trap }, uniform with { Trap = bare }),
                ($"{model}, in a moving potential", uniform with { Trap = moving }, uniform with { Trap = trap }),
                ($"{model}, with a ramp of g", uniform with { CouplingAt = time => 0.15 / (1 + time) }, uniform),
            ];
            foreach (
                var declared in all.Where(entry => entry.Problem != simplest && abilities.HasFlag(entry.Problem.Needs))
            )
            {
                yield return declared;
            }
        }
    }

    /// <summary>Classic Runge–Kutta steps on the whole equation, short enough for an error near 1e-10.</summary>
    public static Complex[] Solve(Dynamics dynamics, Complex[] field, double duration)
    {
        const int Steps = 2000;
        var step = duration / Steps;
        static Complex[] Moved(Complex[] from, double time, Complex[] rate) =>
            [.. from.Zip(rate, (c, change) => c + time * change)];

        for (var done = 0; done < Steps; done++)
        {
            var time = done * step;
            var first = Rate(dynamics, field, time);
            var second = Rate(dynamics, Moved(field, step / 2, first), time + step / 2);
            var third = Rate(dynamics, Moved(field, step / 2, second), time + step / 2);
            var fourth = Rate(dynamics, Moved(field, step, third), time + step);
            field = [.. field.Select((c, k) => c + step / 6 * (first[k] + 2 * (second[k] + third[k]) + fourth[k]))];
        }

        return field;
    }

    /// <summary>Hc = ε_k·c_k + P{(V + g|ψ|²)ψ}_k, by plain products on the model's grid.</summary>
    public static Complex[] Hamiltonian(Dynamics dynamics, Complex[] amplitudes, double time)
    {
        var basis = dynamics.Basis;
        var (columns, rows) = basis.ModelGrid();
        var coupling = dynamics.CouplingAt?.Invoke(time) ?? dynamics.Coupling;
        var external = dynamics.Trap?.On(basis.Box, columns, rows, time).Values;
        var meanField = dynamics.Trap?.MeanField?.Values;
        var grid = new ModeField(basis, amplitudes).ToGrid(columns, rows);
        for (var i = 0; i < grid.Values.Length; i++)
        {
            var density = FieldEnergy.Dot(grid.Values[i], grid.Values[i]);
            grid.Values[i] *= (external?[i] ?? 0) + (meanField?[i] ?? 0) + coupling * density;
        }

        return [.. grid.ToModes(basis).Amplitudes.Select((local, k) => basis.Energies[k] * amplitudes[k] + local)];
    }

    private static Complex[] Rate(Dynamics dynamics, Complex[] amplitudes, double time) =>
        Array.ConvertAll(Hamiltonian(dynamics, amplitudes, time), value => -Complex.ImaginaryOne * value);

    private static Grid<double> MeanField(Dynamics dynamics)
    {
        var (columns, rows) = dynamics.Basis.ModelGrid();
        var values = Enumerable.Range(0, columns * rows).Select(i => 1 + double.CosPi(2.0 * (i / columns) / rows));
        return new(Box, columns, rows, [.. values]);
    }

    // One wave across the box, which every grid holds exactly. Its phase moves by Speed radians in a millisecond.
    private sealed record Ripple(double Speed) : IPotential
    {
        private const double Nanokelvin = 15;

        public bool Moves => Speed != 0;

        public double[] On(PotentialPoints points) =>
            [
                .. from y in points.Y
                from x in points.X
                select Nanokelvin * Math.Sin(2 * Math.PI * (x / Box.Width + y / Box.Height) - Speed * points.Time),
            ];
    }
}
