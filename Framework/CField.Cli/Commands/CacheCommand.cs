using CField.Cli.Terminal;
using CField.Engine.Runs;
using CField.Engine.Store;

namespace CField.Cli.Commands;

internal sealed class CacheCommand : Command
{
    public CacheCommand()
        : base("cache", "Shows and frees stored results.")
    {
        Add(new ListCommand());
        Add(new PruneCommand());
    }

    private sealed class ListCommand()
        : HostCommand("list", "Lists the stored simulations, with their folders and sizes.")
    {
        protected override int Run(ParseResult parsed, HostSettings settings)
        {
            var inventory = new StoreInventory(new(settings.Cache));
            var chains = inventory.Chains().ToList();
            var results = inventory.Results();
            TextTable.Print([
                ["simulation", "samples", "size", "last used", "folder"],
                .. chains.Select(chain =>
                    new[]
                    {
                        chain.About,
                        $"{chain.Survey.Samples}{(chain.Survey.WithoutFields > 0 ? " as checkpoints" : "")}",
                        Readable.Bytes(chain.Bytes),
                        $"{chain.LastUsed:yyyy-MM-dd}",
                        Path.GetRelativePath(settings.Cache, chain.Chain.Folder),
                    }
                ),
            ]);
            var bytes = chains.Sum(chain => chain.Bytes) + results.Sum(file => file.Length);
            Console.WriteLine(
                $"\n{settings.Cache} holds {Readable.Count(chains.Count, "simulation")} and "
                    + $"{Readable.Count(results.Length, "result")}: "
                    + $"{Readable.Bytes(bytes)}."
            );
            return ExitCodes.Done;
        }
    }

    private sealed class PruneCommand : HostCommand
    {
        private const double DefaultDays = 30;

        private readonly Option<double?> days = new("--older-than")
        {
            Description = "Removes what has not been used for this many days [default: 30; 0 with --keep or --all].",
            HelpName = "DAYS",
        };
        private readonly Option<string[]> keep = new("--keep")
        {
            Description = "Keeps what this workflow or provenance.json needs. May be repeated.",
            HelpName = "WORKFLOW",
        };
        private readonly Option<bool> all = new("--all") { Description = "Removes everything, whatever its age." };
        private readonly Option<bool> dryRun = new("--dry-run") { Description = "Only says what would be removed." };

        public PruneCommand()
            : base("prune", "Frees stored samples and results.") =>
            Array.ForEach<Option>([days, keep, all, dryRun], Add);

        protected override int Run(ParseResult parsed, HostSettings settings)
        {
            var plans = Array.ConvertAll(parsed.GetValue(keep) ?? [], workflow =>
                Study.Load(new(workflow), settings).Plan
            );
            var age = parsed.GetValue(days) ?? (plans.Length > 0 || parsed.GetValue(all) ? 0 : DefaultDays);
            if (age is not (>= 0 and <= 36500))
            {
                throw new InputException($"--older-than must be from 0 to 36500 days, not {age}.");
            }

            var runs = KnownRun.Of(RunFolder.All(new(settings.Cache)), settings, ProgressDisplay.Log.Warning);
            if (runs.Find(run => run.IsAlive) is { } alive && !parsed.GetValue(dryRun))
            {
                throw new InputException(
                    $"the run {alive.Title} is using this store. Wait for it, or stop it with 'cfield cancel'."
                );
            }

            var (chains, results, bytes) = new StoreInventory(new(settings.Cache)).Prune(
                DateTime.UtcNow.AddDays(-age),
                plans,
                parsed.GetValue(dryRun)
            );
            var hint = age > 0 ? $" What was used in the last {age} days stays; --all removes that too." : "";
            Console.WriteLine(
                $"{(parsed.GetValue(dryRun) ? "Would remove" : "Removed")} {Readable.Count(chains, "simulation")} and "
                    + $"{Readable.Count(results, "result")}: {Readable.Bytes(bytes)}.{hint}"
            );
            return ExitCodes.Done;
        }
    }
}
