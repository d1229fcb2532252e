using System.Collections.Concurrent;
using CField.Engine.Store;

namespace CField.Engine.Execution;

/// <summary>Gives a stored gas its <see cref="Gas.Terms"/> back, from the step that first stated them.</summary>
internal sealed class TermsOfTasks
{
    private readonly ConcurrentDictionary<PlannedTask, Lazy<IReadOnlyList<EquationTerm>>> known = [];

    public StepResult Restored(StoredResult stored, PlannedTask task, RunState run)
    {
        var result = stored.Result;
        if (stored.HasTerms && result.Gas is { Terms.Count: 0 } gas)
        {
            result.Gas = gas with { Terms = known.GetOrAdd(task, _ => new(() => Ask(task, run))).Value };
        }

        return result;
    }

    private static IReadOnlyList<EquationTerm> Ask(PlannedTask task, RunState run)
    {
        if (task.Kind == PluginKind.Simulation)
        {
            return task.Recipe.BuildToAsk<ISimulation>().Terms(run.InputsOf(task));
        }

        if (task.Kind == PluginKind.Experiment)
        {
            var source = task.Inputs[0];
            var gasAt = task.Recipe.BuildToAsk<IExperiment>().GasInTime(run.AsInput(source), source.Preview);
            if (gasAt is not null)
            {
                return gasAt(0).Terms;
            }
        }

        return run.InputsOf(task).Select(input => input.Gas?.Terms).FirstOrDefault(terms => terms?.Count > 0) ?? [];
    }
}
