using CField.Cli.Terminal;
using CField.Engine.Runs;

namespace CField.Cli.Commands;

/// <summary>What an executor's jobs call.</summary>
internal sealed class WorkCommand : HostCommand
{
    private readonly Argument<string> order = new("ORDER");
    private readonly Argument<string> job = new("JOB");

    public WorkCommand()
        : base("work", "Does one job of a run on a cluster.")
    {
        Hidden = true;
        Add(order);
        Add(job);
    }

    protected override int Run(ParseResult parsed, HostSettings settings)
    {
        using var interruption = new Interruption();
        return RunCommand.Conclude(
            Worker.Run(
                parsed.GetRequiredValue(order),
                parsed.GetRequiredValue(job),
                settings,
                ProgressDisplay.Log,
                interruption.Token
            )
        );
    }
}
