using CField.Integrators;

namespace CField.Tests.Conservative;

/// <summary>Starting fields and short cuts for the tests of the conservative integrators.</summary>
internal static class Trajectories
{
    public static double Milliseconds(double value) => value / Units.Rubidium87.Millisecond;

    public static IIntegrator Integrator(string name, PgpeOptions options = null, ITaskContext context = null) =>
        name == "pgpe"
            ? new Pgpe(options ?? new(), context ?? new TestTaskContext())
            : new PgpeRk4(options ?? new(), context ?? new TestTaskContext());

    /// <summary>
    /// Random modes with occupations T/(ε + gap), and a condensate that makes up the density if they fall short of it.
    /// </summary>
    public static ModeField Thermal(Box box, double cutoff, double temperature, double gap, double density)
    {
        var basis = ModeBasis.Circle(box, cutoff);
        var random = new RandomStream(1, "thermal");
        var occupations = basis.Energies.ToArray().Select(energy => temperature / (energy + gap));
        var field = new ModeField(
            basis,
            [.. occupations.Select(occupation => random.NextGaussianPair() * Math.Sqrt(occupation / 2))]
        );
        field.Amplitudes[basis.Zero] = 0;
        field.Amplitudes[basis.Zero] = Math.Sqrt(Math.Max(density * box.Area - field.Norm(), 0));
        return field;
    }

    public static ModeField Small() => Thermal(new(12, 9), 3, 30, 3, 35);

    public static ChainState Run(
        IIntegrator integrator,
        ModeField start,
        double coupling,
        double duration,
        int calls = 1
    )
    {
        var state = new ChainState { Field = start.Copy() };
        using var stepper = integrator.Start(new(start.Basis, coupling));
        for (var call = 0; call < calls; call++)
        {
            stepper.Advance(state, duration, new RandomStream(1, "unused"));
        }

        return state;
    }

    /// <summary>The field after equal steps, with no step control and no projection.</summary>
    public static ModeField FixedSteps(
        ButcherTableau tableau,
        ModeField start,
        double coupling,
        double duration,
        int steps
    )
    {
        var field = start.Copy();
        using var picture = new InteractionPicture<double>(start.Basis, tableau);
        picture.Load(field.Amplitudes);
        for (var step = 0; step < steps; step++)
        {
            picture.Step(duration / steps, coupling, start.Norm() / start.Basis.Box.Area);
        }

        picture.Store(field.Amplitudes);
        return field;
    }

    public static double Distance(ModeField actual, ModeField expected) =>
        Math.Sqrt(
            new ModeField(actual.Basis, [.. actual.Amplitudes.Zip(expected.Amplitudes, Complex.Subtract)]).Norm()
                / expected.Norm()
        );
}
