using CField.Cli.Scaffolding;
using CField.Engine.Catalog;
using CField.Engine.Store;

namespace CField.Cli.Commands;

internal sealed class SchemaCommand : HostCommand
{
    private readonly Argument<string?> file = new("FILE")
    {
        Description = $"Where to write it, such as {WorkflowSchema.FileName} [default: the console].",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public SchemaCommand()
        : base("schema", "Writes the JSON Schema that gives editors completion and help, for your plugins too.") =>
        Add(file);

    protected override int Run(ParseResult parsed, HostSettings settings)
    {
        var schema = WorkflowSchema.Of(LoadPlugins(settings));
        if (parsed.GetValue(file) is not { } path)
        {
            Console.Write(schema);
            return ExitCodes.Done;
        }

        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new InputException($"FILE must name a file, such as {WorkflowSchema.FileName}, not '{path}'.");
        }

        // 'cfield schema study.json' is an easy slip, and must not cost the user a workflow.
        NewFiles.Writing(path, () =>
            AtomicFile.WriteText(
                Path.GetFullPath(path),
                File.Exists(path) && !IsEmptyOrSchema(File.ReadAllText(path))
                    ? throw new InputException(
                        $"'{path}' exists and is not a schema, so it is left alone. Name another file, such as "
                            + $"{WorkflowSchema.FileName}."
                    )
                    : schema
            )
        );
        Console.WriteLine(
            $"Wrote {path}. A workflow beside it uses it with \"$schema\": \"{Path.GetFileName(path)}\"."
        );
        return ExitCodes.Done;
    }

    private static bool IsEmptyOrSchema(string text) =>
        text.Length == 0 || text.Contains("Written by 'cfield schema'", StringComparison.Ordinal);
}
