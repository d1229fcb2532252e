namespace CField.Simulations;

/// <summary>One shot of an experiment. Its state knows which period it is in, and whether that has begun.</summary>
/// <param name="experiment">What all shots share.</param>
/// <param name="source">What it starts from; null while it is only planned.</param>
/// <param name="index">The shot's number.</param>
/// <param name="seed">The shot's own seed.</param>
internal sealed class ShotSimulation(ExperimentPlan experiment, StepInput? source, int index, ulong seed)
    : ISimulation,
        IDisposable
{
    public const string Prefix = "experiment.";

    private const string PeriodKey = Prefix + "period";
    private const string BegunKey = Prefix + "begun";
    private const string PotentialKey = Prefix + "mu";

    private readonly Schedule schedule = experiment.Schedule;

    private (Period Period, Chain Chain, (Grid<double>, double)? Walls)? running;

    public int Samples => schedule.Frames;

    // In ms: the atom of a user's fields is not known before they are read.
    public double Interval => schedule.Interval;

    private Apparatus Apparatus => field ??= experiment.ApparatusFor(source!);

    public SimulationCost Cost() => experiment.Cost();

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        _ = Apparatus.Check();
        state.Field = new(Apparatus.Basis, experiment.Starts.Of(inputs[0], index).Amplitudes);
        if (state.Field.Norm() == 0)
        {
            throw new InputException($"the field of '{inputs[0].Step}' is zero everywhere", "of");
        }

        GridWatch.Begin(state, inputs[0].Gas!);
        state[PeriodKey] = 0;
        state[PotentialKey] =
            Apparatus.Parts.Count > 0
                ? 0
                : inputs[0].Gas!.ChemicalPotential ?? Apparatus.ChemicalPotentialOf(state.Field);
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int frame, Action checkpoint)
    {
        var (from, to) = (Math.Max(0, frame - 1) * Interval, frame * Interval);
        var last = schedule.PeriodAt(to);
        for (var current = (int)state[PeriodKey]!; current <= last; current++)
        {
            var period = schedule.Periods[current];
            if (state[PeriodKey] != current || state[BegunKey] is null)
            {
                Begin(state, current);
            }

            var (start, end) = (Math.Max(from, period.Start), Math.Min(to, period.End));
            if (end - start > schedule.Slack)
            {
                var duration = InWorkingUnits(end - start);
                ChainFor(period, state).Advance(state, duration, $"period {current}", frame, checkpoint);
                GridWatch.Look(state, running!.Value.Walls);
            }

            state.Time = InWorkingUnits(current == last ? to : period.End);
        }

        return GridWatch.Log(state);
    }

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var result = new StepResult { Gas = new(prepared.Field!.Basis.Box) };
        var isCloud = Apparatus.IsPlaced || !Apparatus.Initial.Periodic;
        GridWatch.AddWarnings(prepared.Field, log, experiment.IsNoisy(Apparatus), isCloud, result);
        return result;
    }

    public void Dispose() => running?.Chain.Dispose();

    private double InWorkingUnits(double milliseconds) => milliseconds / Apparatus.Initial.Units.Millisecond;

    private void Begin(ChainState state, int current)
    {
        state.Field = Apparatus.AfterActions(state.Field!, current, purpose => new RandomStream(
            seed,
            purpose,
            current
        ));
        GridWatch.Look(state, walls: null);

        // What an integrator remembers, such as the energy that it holds the field to, belongs to the last period.
        foreach (var key in state.Memory.Keys.Where(key => !key.StartsWith(Prefix, StringComparison.Ordinal)).ToList())
        {
            state.Memory.Remove(key);
        }

        state.Diagnostics.Clear();
        (state[PeriodKey], state[BegunKey]) = (current, 1);
    }

    // The potential that stands still, if it is cut off anywhere. A ramp leaves the atoms time to get out of its way.
    private (Grid<double>, double)? WallsOf(Period period)
    {
        if (period.Ramp is not null || period.To.Potential.Count == 0 || Apparatus.Parts.Count > 0)
        {
            return null;
        }

        var trap = Apparatus.TrapOf(period.To) with { Parts = [.. period.To.Potential.Where(part => !part.Moves)] };
        var (columns, rows) = Apparatus.Basis.ModelGrid();
        var potential = trap.On(Apparatus.Basis.Box, columns, rows);
        return potential.Values.Max() >= trap.Ceiling ? (potential, trap.Ceiling) : null;
    }

    private Chain ChainFor(Period period, ChainState state)
    {
        if (!ReferenceEquals(running?.Period, period))
        {
            running?.Chain.Dispose();
            running = null;
            var dynamics = Apparatus.DynamicsOf(period, state[PotentialKey]!.Value);
            running = (period, new(Apparatus.IntegratorFor(period), dynamics, seed), WallsOf(period));
        }

        return running!.Value.Chain;
    }
}
