using System.Text;
using CField.Cli;
using CField.Cli.Commands;
using CField.Cli.Terminal;

if (args is ["run" or "plan", ..])
{
    Background.PrepareStore();
}

Console.OutputEncoding = new UTF8Encoding(false);
var root = new RootCommand(
    "Simulates and analyses finite-temperature two-dimensional Bose gases. Start with: cfield run quickstart"
)
{
    new RunCommand(),
    new PlanCommand(),
    new StatusCommand(),
    new CancelCommand(),
    new ExportCommand(),
    new PluginsCommand(),
    new NewCommand(),
    new SchemaCommand(),
    new CacheCommand(),
    new WorkCommand(),
};

// Before the arguments are parsed, so that a mistake in them is an event too.
if (args.Contains(JsonEvents.Flag))
{
    JsonEvents.Start();
}

// A path or value that starts with @ is the user's text, not a file of arguments.
var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
return parsed.Errors.Count > 0
    ? ExitCodes.Guard(() => throw new CField.InputException(UsageErrors.Describe(parsed)))
    : ExitCodes.Guard(() =>
        parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null })
    );
