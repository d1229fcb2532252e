using CField.Cli.Terminal;
using CField.Engine.Catalog;
using CField.Engine.Documents;

namespace CField.Cli.Commands;

internal sealed class PluginsCommand : HostCommand
{
    private readonly Argument<string?> name = new("NAME")
    {
        Description = "The plugin to explain.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> markdown = new("--markdown")
    {
        Description = "Prints the reference page of all plugins.",
    };

    public PluginsCommand()
        : base("plugins", "Lists the plugins, or explains one with its options.")
    {
        Add(name);
        Add(markdown);
    }

    protected override int Run(ParseResult parsed, HostSettings settings)
    {
        var catalog = LoadPlugins(settings);
        if (parsed.GetValue(markdown))
        {
            Console.Write(
                parsed.GetValue(name) is null
                    ? ReferencePage.Of(catalog)
                    : throw new InputException("--markdown describes all plugins, so it takes no NAME.")
            );
            return ExitCodes.Done;
        }

        if (parsed.GetValue(name) is { } word)
        {
            Explain(
                catalog.Find(word)
                    ?? throw new InputException(
                        $"there is no plugin '{word}'."
                            + $"{Spelling.Suggest(word, catalog.Plugins.Select(plugin => plugin.Name))}"
                    ),
                catalog
            );
            return ExitCodes.Done;
        }

        foreach (var kind in catalog.ByKind())
        {
            Console.WriteLine(kind.Key.Name);
            TextTable.Print(
                kind.Select(plugin =>
                    new[]
                    {
                        plugin.Name.PadRight(20),
                        plugin.Declaration.Description + (plugin.Origin.IsBuiltIn ? "" : $" ({plugin.Origin.Path})"),
                    }
                ),
                "  "
            );
        }

        Console.WriteLine(
            "\nShipped workflows: "
                + $"{string.Join(", ", new WorkflowReader(settings.WorkflowFolder).ShippedNames)}"
                + $"\nHome: {settings.Home}"
        );
        return ExitCodes.Done;
    }

    private static void Explain(PluginInfo plugin, PluginCatalog catalog)
    {
        Console.WriteLine(
            $"{plugin.Name} ({plugin.Kind.Name}, from {plugin.Origin.Path})\n{plugin.Declaration.Description}\n"
        );
        foreach (var option in OptionHelp.Of(plugin.Options, catalog))
        {
            Console.WriteLine(
                $"  {option.Name}: {option.Form}; "
                    + $"{(option.Default is null ? "required" : "default " + option.Default)}\n      "
                    + $"{option.Description}"
            );
        }

        if (plugin.Options.Count == 0)
        {
            Console.WriteLine("It has no options.");
        }
    }
}
