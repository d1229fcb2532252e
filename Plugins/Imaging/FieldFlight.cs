namespace CField.Imaging;

/// <summary>
/// Flies a field, exactly, on a grid that is a few times its own however long the flight is.
/// A short flight pads the field, and turns each mode's phase by −ε_k·τ. A long one is Fresnel's integral:
///     n(x) = |∫ ψ(x′)·exp(iA·x′²/2B − ix·x′/B) d²x′|² / (2πB)².
/// </summary>
internal sealed class FieldFlight
{
    // The phase that the interactions may turn in one step, and the share of the time so far that a step may take.
    private const double PhaseStep = 0.1;
    private const double Growth = 0.15;

    private readonly FlightPath path;
    private readonly (bool X, bool Y) wraps;
    private readonly double fastest;

    // The grids on which the field interacts, is cut off from its box, is chirped, and makes its last transform.
    private readonly Frame interacting;
    private readonly Frame cut;
    private readonly Frame? chirped;
    private readonly Frame last;
    private ModeBasis? basis;

    /// <param name="own">The field's grid.</param>
    /// <param name="gas">Its gas.</param>
    /// <param name="path">The flight.</param>
    /// <param name="wraps">The sides along which the gas is endless.</param>
    public FieldFlight(Frame own, Gas gas, FlightPath path, (bool X, bool Y) wraps)
    {
        (this.path, this.wraps) = (path, wraps);
        fastest = 1.5 * gas.Cutoff ?? double.PositiveInfinity;
        interacting = WithRoom(own, path.Interacting);

        // After this time the fastest atoms have crossed half of the grid.
        var (x, y) = (interacting.X, interacting.Y);
        var crossing = Math.Max(x.Length * x.Pitch, y.Length * y.Pitch) / (2 * Math.PI);
        if (wraps.X || wraps.Y || Remaining <= crossing)
        {
            cut = last = WithRoom(interacting, Remaining);
            Output = last.Scaled(path.A);
            return;
        }

        // The chirp adds wave numbers up to L/2τ.
        Side Finer(Side side)
        {
            var points = Fourier.GoodSize(
                (int)Math.Ceiling(side.Points + side.Length * side.Length / (2 * Math.PI * Remaining))
            );
            return new(points, side.Length / points);
        }

        // A uniform gas in focus is seen at its own modes, without its box's edges. Any other is cut off on its own
        // grid, which adds no wave numbers beyond it, and gets twice the room, which resolves |ψ|².
        var isUniform = gas is { Periodic: true, Cloud: null, Stationary: true } && path.A == 0;
        cut = isUniform ? interacting : new(x.Around(x.Length + 12 * x.Pitch), y.Around(y.Length + 12 * y.Pitch));
        var (fine, room) = (new Frame(Finer(cut.X), Finer(cut.Y)), isUniform ? 1 : 2);
        chirped = fine;
        last = new(fine.X with { Points = room * fine.X.Points }, fine.Y with { Points = room * fine.Y.Points });
        Side Arrival(Side side) => side with { Pitch = 2 * Math.PI * RemainingB / side.Length };
        Output = new(Arrival(last.X), Arrival(last.Y));
    }

    /// <summary>The grid of the density.</summary>
    public Frame Output { get; }

    /// <summary>The middle of the field's wave numbers. On an even side the highest counts as negative.</summary>
    public (double X, double Y) Zone => (Middle(cut.X), Middle(cut.Y));

    private double RemainingB => Math.Max(0, path.B - path.A * path.Interacting);

    private double Remaining => RemainingB / path.A;

    /// <summary>|ψ|² after the flight.</summary>
    public Grid<double> Density(Grid<Complex> field, double coupling)
    {
        var psi = interacting.Holding(field);
        if (path.Interacting > 0)
        {
            Interact(psi, coupling);
        }

        return chirped is { } fine ? Far(cut.Holding(psi), fine) : Near(psi);
    }

    private static double Middle(Side side) => side.Points % 2 == 0 ? -Math.PI / side.Length : 0;

    private static void Multiply(Grid<Complex> grid, Func<int, Complex> ofColumn, Func<int, Complex> ofRow)
    {
        Complex[] across = [.. Enumerable.Range(0, grid.Columns).Select(ofColumn)];
        for (var row = 0; row < grid.Rows; row++)
        {
            var factor = ofRow(row);
            for (var column = 0; column < grid.Columns; column++)
            {
                grid[row, column] *= factor * across[column];
            }
        }
    }

    private static void Drift(Grid<Complex> psi, double time)
    {
        var (x, y) = Frame.Of(psi);
        Complex Turn(Side side, int index) =>
            Complex.FromPolarCoordinates(1.0 / side.Points, -Math.Pow(side.WaveNumber(index), 2) / 2 * time);

        Fourier.Transform(psi.Values, psi.Columns, psi.Rows, -1);
        Multiply(psi, column => Turn(x, column), row => Turn(y, row));
        Fourier.Transform(psi.Values, psi.Columns, psi.Rows, +1);
    }

    private Frame WithRoom(Frame frame, double time)
    {
        // The last term is for the diffraction at the edge of the field.
        Side Wider(Side side, bool endless) =>
            endless || time == 0
                ? side
                : side.Around(side.Length + 2 * Math.Min(Math.PI / side.Pitch, fastest) * time + 4 * Math.Sqrt(time));
        return new(Wider(frame.X, wraps.X), Wider(frame.Y, wraps.Y));
    }

    // Strang splitting. Its steps grow as g fades, up to where the fastest mode would resonate with them.
    private void Interact(Grid<Complex> psi, double coupling)
    {
        var peak = coupling * psi.Values.Max(value => FieldEnergy.Dot(value, value));
        var longest = 2 / (Math.PI * (Math.Pow(psi.Dx, -2) + Math.Pow(psi.Dy, -2)));
        var (time, owed) = (0.0, 0.0);
        while (time < path.Interacting * (1 - 1e-12))
        {
            var step = Math.Min(Growth * double.Hypot(time, 1 / path.AxialFrequency!.Value), longest);
            step = Math.Min(Math.Min(step, PhaseStep / (peak * path.Fading(time))), path.Interacting - time);
            Drift(psi, owed + step / 2);
            var turn = -coupling * path.Fading(time + step / 2) * step;
            foreach (ref var value in psi.Values.AsSpan())
            {
                value *= Complex.FromPolarCoordinates(1, turn * FieldEnergy.Dot(value, value));
            }

            (time, owed) = (time + step, step / 2);
        }

        Drift(psi, owed);
    }

    private Grid<double> Near(Grid<Complex> field)
    {
        var psi = last.Holding(field);
        if (Remaining > 0)
        {
            Drift(psi, Remaining);
        }

        var compression = 1 / (path.A * path.A);
        return psi.Map(value => FieldEnergy.Dot(value, value) * compression) with { Box = Output.Box };
    }

    private Grid<double> Far(Grid<Complex> field, Frame fine)
    {
        // The signs put k = 0 in the middle of the transform.
        Complex Chirp(Side side, int point) =>
            Complex.FromPolarCoordinates(1 - point % 2 * 2, Math.Pow(side.Position(point), 2) / (2 * Remaining));

        basis ??= ModeBasis.OfGrid(field.Box, field.Columns, field.Rows);
        var psi = field.ToModes(basis).ToGrid(fine.X.Points, fine.Y.Points);
        Multiply(psi, column => Chirp(fine.X, column), row => Chirp(fine.Y, row));
        psi = last.Holding(psi);
        Fourier.Transform(psi.Values, psi.Columns, psi.Rows, -1);
        var scale = Math.Pow(psi.Dx * psi.Dy / (2 * Math.PI * RemainingB), 2);
        return psi.Map(value => FieldEnergy.Dot(value, value) * scale) with { Box = Output.Box };
    }
}
