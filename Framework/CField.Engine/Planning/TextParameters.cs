using CField.Engine.Catalog;

namespace CField.Engine.Planning;

/// <summary>Finds the parameters that an option takes as text or as a path, so that 010 is not 10 to them.</summary>
internal static class TextParameters
{
    public static HashSet<string> Of(Workflow workflow, PluginCatalog catalog)
    {
        HashSet<string> names = [];
        foreach (var step in workflow.Steps.Values)
        {
            VisitPlugin(step, null);
        }

        return names;

        void VisitPlugin(Node node, string? defaultName)
        {
            var candidates = node["use"] is { } use
                ? ValuesOf(use).Select(value => (value["use"] ?? value).Text)
                : [defaultName ?? ""];
            foreach (var plugin in candidates.Distinct().Select(catalog.Find).OfType<PluginInfo>())
            {
                VisitOptions(node, plugin.Options);
            }
        }

        void VisitOptions(Node node, IReadOnlyList<OptionInfo> options)
        {
            foreach (var option in options)
            {
                var type = OptionInfo.ItemType(option.Type) ?? option.Type;
                foreach (var value in node[option.Name]?.OneOrMany ?? [])
                {
                    switch (OptionInfo.ShapeOf(type))
                    {
                        case OptionShape.Text or OptionShape.Files when Workflow.ReferenceIn(value) is { } name:
                            names.Add(name);
                            break;
                        case OptionShape.Plugin when value.Kind == NodeKind.Object:
                            VisitPlugin(value, option.Declaration.Default);
                            break;
                        case OptionShape.Record when value.Kind == NodeKind.Object:
                            VisitOptions(value, OptionInfo.Of(type));
                            break;
                    }
                }
            }
        }

        IEnumerable<Node> ValuesOf(Node node) =>
            Workflow.ReferenceIn(node) is { } name
                ? workflow
                    .Sweep.SelectMany(grid => grid.GetValueOrDefault(name) ?? [])
                    .Append(workflow.Parameters.GetValueOrDefault(name) ?? node)
                : [node];
    }
}
