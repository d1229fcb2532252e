using System.Diagnostics;

namespace CField.Engine.Execution;

/// <summary>Settles the tasks of one unit of work: from the store if it can, else by running their plugins.</summary>
internal sealed class TaskRunner(RunState run)
{
    /// <summary>Why simulations that are not stored are to count as failed rather than be run here.</summary>
    public Func<PlannedTask, string>? MissingSimulation { get; init; }

    /// <summary>
    /// A failure as one line. For a bug in a plugin, that has the line of its source in place of a stack trace.
    /// </summary>
    public static string Describe(Exception error)
    {
        if (error is StepFailedException or IOException or UnauthorizedAccessException)
        {
            return error.Message + (IsDiskFull(error) ? ". Free some space; the same command then carries on." : "");
        }

        // The innermost line that is the plugin's own, and not the contracts'.
        static bool IsOwn(StackFrame frame) =>
            frame.GetFileLineNumber() > 0 && frame.GetMethod()?.Module.Assembly != typeof(Estimate).Assembly;

        var text = $"{error.GetType().Name}: {error.Message}";
        return new StackTrace(error, fNeedFileInfo: true).GetFrames().FirstOrDefault(IsOwn) is { } own
            ? $"{text} ({Path.GetFileName(own.GetFileName())}:{own.GetFileLineNumber()})"
            : text;
    }

    /// <exception cref="InputException">A plugin found the user's input wrong.</exception>
    public void Run(WorkUnit unit)
    {
        var missing = unit.Tasks.Where(task => !TrySettle(task) && !FailsOnChangedFile(task)).ToList();
        if (missing is [var first, ..] && first.Kind == PluginKind.Observable)
        {
            Measure(missing, unit.Report);
            return;
        }

        foreach (var task in missing)
        {
            var watch = Stopwatch.StartNew();
            Compute(task, () => (Invoke(task, unit.Report), watch.Elapsed.TotalSeconds));
        }
    }

    // On Unix the code is errno: ENOSPC, or Linux's EDQUOT. Windows has two of its own.
    private static bool IsDiskFull(Exception? error) =>
        error is IOException { HResult: 28 or 122 or unchecked((int)0x80070027) or unchecked((int)0x80070070) }
        || (error is not null && IsDiskFull(error.InnerException));

    private bool FailsOnChangedFile(PlannedTask task)
    {
        if (task.ChangeOfFiles() is not { } change)
        {
            return false;
        }

        run.Outcomes[task] = new(Ending.Failed, Failure: change);
        return true;
    }

    /// <summary>Runs the observables of one source in one pass, and stores each one's result or failure.</summary>
    private void Measure(List<PlannedTask> observables, Action<double> progress)
    {
        var source = observables[0].Inputs[0];
        var pass = new Lazy<Func<PlannedTask, (StepResult, double)>>(() =>
            observables[0].IsMeasuredInTime
                ? new ChangingPass(source, observables, run).Run(progress)
                : new MeasurementPass(source, observables, run, progress).Run()
        );
        observables.ForEach(task => Compute(task, () => pass.Value(task)));
        foreach (var partial in observables.Select(task => run.Store.PartialPathOf(task.Key)).Where(File.Exists))
        {
            File.Delete(partial);
        }
    }

    /// <summary>The planned key, unless an input has failed or has itself gone without one.</summary>
    private string KeyOf(PlannedTask task)
    {
        if (task.Inputs.TrueForAll(input => run.Outcomes[input].Key == input.Key))
        {
            return task.Key;
        }

        var present = task.Inputs.Where(input => run.Outcomes[input].HasResult);
        return task.KeyFor(present.Select(input => (input, run.Outcomes[input].Key)));
    }

    /// <summary>Whether the task needs no work: it is stored, or cannot run.</summary>
    private bool TrySettle(PlannedTask task)
    {
        if (task.Shots.FirstOrDefault(shot => run.Outcomes[shot].Ending == Ending.Failed) is { } lost)
        {
            run.Outcomes[task] = new(Ending.Failed, Failure: $"shot {lost.Shot!.Index}: {run.Outcomes[lost].Failure}");
            return true;
        }

        var failed = task.Inputs.Count(input => !run.Outcomes[input].HasResult);
        bool IsUnfinished(PlannedTask input) =>
            input.Recipe.Plugin.Info.Declaration.AsksForPoints && run.ResultOf(input) is { WantedPoints.Count: > 0 };
        if ((failed > 0 && (!task.ToleratesGaps || failed == task.Inputs.Count)) || task.Inputs.Exists(IsUnfinished))
        {
            run.Outcomes[task] = new(Ending.Blocked);
            return true;
        }

        var key = KeyOf(task);
        if (run.Store.Load(key, run.Notice) is not { } stored)
        {
            return false;
        }

        var chainKey = task.Kind == PluginKind.Simulation ? task.ChainKey : null;
        var samples = Math.Max(stored.SampleCount ?? 0, task.SamplesForShots);
        if (chainKey is not null && !run.Store.Chain(chainKey).LooksComplete(samples, run.Store.WrittenAt(key)))
        {
            return false;
        }

        NoteChangedCode(task, stored);
        run.Store.MarkUsed(key, chainKey);
        run.Outcomes[task] = new(Ending.Reused, key, Seconds: stored.Seconds, LeftOut: stored.LeftOut);
        return true;
    }

    private void NoteChangedCode(PlannedTask task, StoredResult stored)
    {
        foreach (var plugin in task.Recipe.Plugins)
        {
            if (stored.Plugins.GetValueOrDefault(plugin.Name) != plugin.Origin.Hash)
            {
                run.Notice(
                    $"{Path.GetFileName(plugin.Origin.Path)} has changed, but its plugins' results versions have not, "
                        + "so their stored results are used."
                );
            }
        }
    }

    private void Compute(PlannedTask task, Func<(StepResult Result, double Seconds)> compute)
    {
        try
        {
            var (result, seconds) = Attempt(task, compute);
            if (FailsOnChangedFile(task))
            {
                return;
            }

            WarnOfInexactReplay(task, result);
            var key = KeyOf(task);
            run.Store.Save(key, StoredResult.Of(result, task.Recipe.Plugins, seconds));
            run.Outcomes[task] = new(Ending.Computed, key, Seconds: seconds, LeftOut: result.LeftOut);
        }
        catch (Exception error) when (error is not OperationCanceledException && task.ChangeOfFiles() is { } change)
        {
            // A file that is half written looks like bad input.
            run.Outcomes[task] = new(Ending.Failed, Failure: change);
        }
        catch (InputException error)
        {
            var mistake = Problems.Of(task.Recipe.Plugin.PlaceOf(error), $"step '{task.Step.Name}': {error.Message}");
            if (task.Inputs.Exists(input => !run.Outcomes[input].HasResult))
            {
                // What it misses may be just what the failed input would have given.
                run.Outcomes[task] = new(Ending.Blocked);
            }
            else if (task.Step.Over.Count > 0)
            {
                // The sweep is done by now, so the output is worth writing first.
                run.Outcomes[task] = new(Ending.Failed, Failure: error.Message);
                run.LateMistake ??= mistake;
            }
            else
            {
                throw mistake;
            }
        }
        catch (Exception error)
            when (error is not OperationCanceledException || !run.Cancellation.IsCancellationRequested)
        {
            run.Outcomes[task] = new(Ending.Failed, Failure: Describe(error));
        }
    }

    private void WarnOfInexactReplay(PlannedTask task, StepResult result)
    {
        if (
            !run.InexactReplays.IsEmpty
            && task.SimulationsRead.FirstOrDefault(run.InexactReplays.ContainsKey) is { } replayed
        )
        {
            result.Warnings.Add(
                $"The replayed samples of '{replayed.Step.Name}' are not those of the first run to the bit, as happens "
                    + "on another kind of processor or in another release. They agree with them only within errors."
            );
        }
    }

    private (StepResult, double) Attempt(PlannedTask task, Func<(StepResult, double)> compute)
    {
        try
        {
            if (task.Inputs.Count == 0 || run.InputsOf(task).Count > 0)
            {
                return compute();
            }

            // Every input was left out, so this step is too, for the same reason.
            var reasons = task.Inputs.Select(input => run.Outcomes[input].LeftOut).OfType<string>();
            return (new() { LeftOut = reasons.First() }, 0);
        }
        catch (NotApplicableException reason)
        {
            var result = new StepResult { LeftOut = reason.Message };
            if (reason.IsMismatch)
            {
                result.Warnings.Add($"Left out: {reason.Message}.");
            }

            return (result, 0);
        }
    }

    private StepResult Invoke(PlannedTask task, Action<double> progress)
    {
        var (recipe, inputs) = (task.Recipe, run.InputsOf(task));
        using var context = new TaskContext(task, run, progress);
        if (recipe.Plugin.Info.Declaration is { Assumes: not Assumptions.None } declared)
        {
            task.Inputs.Where(input => run.Outcomes[input].HasResult)
                .ToList()
                .ForEach(input => run.AsInput(input).Gas?.Require(declared.Assumes, declared.Instead));
        }

        StepResult result;
        if (task.Kind == PluginKind.Simulation)
        {
            result = MissingSimulation is null
                ? new SimulationRunner(task, run, progress).Run()
                : throw new StepFailedException(MissingSimulation(task));
            SampleAudit.AddDoubts(result, result.Gas);
        }
        else if (task.Kind == PluginKind.Experiment)
        {
            var shots = task.Shots.Select(shot => run.ResultOf(shot)!).ToList();
            result = recipe.Plugin.Build<IExperiment>(context).Describe(inputs[0], task.Inputs[0].Preview, shots);
            result.SampleCount = shots.Sum(shot => shot.SampleCount);
        }
        else if (task.Kind == PluginKind.Source)
        {
            result = recipe.Plugin.Build<ISampleSource>(context).Describe(inputs);
            if (!task.Preview.Changes && task.Inputs.Find(input => input.Preview.Changes) is { } changing)
            {
                result.Warnings.Add(
                    $"'{changing.Step.Name}' changes in time, and this step does not keep its times apart. "
                        + "What is measured on it is an average over different states."
                );
            }
        }
        else if (task.Kind == PluginKind.TimeObservable)
        {
            result = new TrajectoryPass(task, run).Run(progress);
        }
        else if (task.Kind == PluginKind.Fitter)
        {
            var fits = new FitRunner(recipe.Plugin.Build<IFitter>(context), run.Cancellation);
            result = fits.Run(inputs, recipe.X, recipe.Y, task.Step.Over.Count > 0);
        }
        else if (task.Kind == PluginKind.Plotter)
        {
            result = new() { Figure = recipe.Plugin.Build<IPlotter>(context).Plot(inputs) };
        }
        else
        {
            result = recipe.Plugin.Build<IStep>(context).Run(inputs);
        }

        // A simulation looks at its inputs only while it warms up, and a source may wait until it is read.
        var mustUseInputs = !task.Kind.GivesSamples && !task.Kind.Measures;
        foreach (var unused in mustUseInputs && inputs is LazyInputs watched ? watched.UnusedSteps : [])
        {
            result.Warnings.Add($"'{recipe.Plugin.Info.Name}' made no use of '{unused}', which its \"of\" names.");
        }

        if (result.SampleCount == 1)
        {
            result.Notes.Add(
                "There is one sample, so no number has an error, and any that needs an ensemble is only rough."
            );
        }

        return task.Kind.GivesSamples && (result.Gas is null || result.SampleCount is null)
            ? throw new StepFailedException("a source's description needs a Gas and a SampleCount")
            : result;
    }
}
