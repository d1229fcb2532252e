using System.Text.Json;
using CField.Cli.Scaffolding;
using CField.Engine.Catalog;
using CField.Engine.Documents;

namespace CField.Cli.Commands;

internal sealed class NewCommand : Command
{
    public NewCommand()
        : base("new", "Writes a working workflow or plugin to start from.")
    {
        Add(new NewWorkflow());
        Add(new NewPlugin());
    }

    private sealed class NewWorkflow : HostCommand
    {
        private const string Extension = ".json";

        private readonly Argument<string> name = new("NAME") { Description = "The workflow goes into NAME.json." };

        public NewWorkflow()
            : base("workflow", "Writes a commented workflow, with a schema for your editor beside it.") => Add(name);

        protected override int Run(ParseResult parsed, HostSettings settings)
        {
            var given = parsed.GetRequiredValue(name);
            var path = PluginFiles.HasExtension(given, Extension) ? given : given + Extension;
            var folder = Path.GetDirectoryName(path)!;
            var file = Path.GetFileName(path);
            if (file is Extension or "cfield.json" or WorkflowSchema.FileName)
            {
                throw new InputException($"a workflow cannot be named '{given}'. Try a name such as my-study.");
            }

            var files = new NewFiles(folder);
            files.AddTemplate(
                file,
                "workflow/workflow.json",
                ("__title__", JsonSerializer.Serialize(Path.GetFileNameWithoutExtension(file), Node.Compact))
            );
            if (!Path.Exists(Path.Combine(folder, WorkflowSchema.FileName)))
            {
                files.AddText(WorkflowSchema.FileName, WorkflowSchema.Of(LoadPlugins(settings)));
            }

            files.Write();
            Console.WriteLine($"Wrote {path}. Next:\n  cfield run {NewFiles.Quoted(path)}");
            return ExitCodes.Done;
        }
    }

    private sealed class NewPlugin : HostCommand
    {
        private readonly Argument<string> name = new("NAME")
        {
            Description = "The folder to write. The plugin is named after it: MyThing gives my-thing.",
        };
        private readonly Option<string> kind = new("--kind")
        {
            Description = $"One of {string.Join(", ", PluginTemplate.Kinds)} [default: observable].",
            HelpName = "KIND",
        };

        private readonly Option<string> language = new("--language")
        {
            Description = "csharp, or python for one decorated function [default: csharp].",
            HelpName = "LANGUAGE",
        };

        public NewPlugin()
            : base("plugin", "Writes a plugin project, with its tests and a workflow that uses it.")
        {
            Add(name);
            Add(kind);
            Add(language);
        }

        protected override int Run(ParseResult parsed, HostSettings settings)
        {
            if (PythonTemplate.IsChosen(parsed.GetValue(language)))
            {
                var python = PythonTemplate.Named(parsed.GetValue(kind) ?? "observable");
                Console.WriteLine(python.Write(parsed.GetRequiredValue(name), LoadPlugins(settings), settings));
                return ExitCodes.Done;
            }

            var folder = parsed.GetRequiredValue(name);
            var template = PluginTemplate.Named(parsed.GetValue(kind) ?? "observable");
            var names = PluginNames.For(folder, template, LoadPlugins(settings));
            var source = template.Write(folder, names, settings);
            Console.WriteLine(
                $"Wrote the plugin '{names.Plugin}' in {source}. "
                    + $"Next:\n  cd {NewFiles.Quoted(folder)}\n  dotnet test\n  cfield run workflow.json"
            );
            return ExitCodes.Done;
        }
    }
}
