using CField.Engine.Catalog;

namespace CField.Engine.Planning;

/// <summary>
/// Finds the parameters that an option takes as text or as a path, so that 010 is not 10 to them, and the texts that
/// are formulas, in which a parameter may stand.
/// </summary>
internal static class TextParameters
{
    public static void Mark(Workflow workflow, PluginCatalog catalog)
    {
        foreach (var derived in workflow.Parameters.Values.Where(DerivedParameters.IsDerived))
        {
            workflow.Formulas.AddDerived(derived["formula"]!);
        }

        foreach (var step in workflow.StepsToRun.Values)
        {
            VisitPlugin(step, null, isInParameter: false);
        }

        void VisitPlugin(Node node, string? defaultName, bool isInParameter)
        {
            // In { "use": "$potential", … } the parameter may hold options of its own.
            var uses = node["use"] is { } use ? ValuesOf(use, isInParameter) : [];
            var candidates = uses.Select(value => (value["use"] ?? value).Text).DefaultIfEmpty(defaultName ?? "");
            foreach (var plugin in candidates.Distinct().Select(catalog.Find).OfType<PluginInfo>())
            {
                VisitOptions(node, plugin.Options, isInParameter);
                uses.ForEach(value => VisitOptions(value, plugin.Options, isInParameter: true));
            }
        }

        void VisitOptions(Node node, IReadOnlyList<OptionInfo> options, bool isInParameter)
        {
            foreach (var option in options)
            {
                foreach (var value in node[option.Name]?.OneOrMany ?? [])
                {
                    VisitValue(value, option, isInParameter);
                }
            }
        }

        void VisitValue(Node value, OptionInfo option, bool isInParameter)
        {
            var type = OptionInfo.ItemType(option.Type) ?? option.Type;
            var name = isInParameter ? null : Workflow.ReferenceIn(value);
            if (option.Declaration.Formula)
            {
                workflow.Formulas.Add(value);
            }

            switch (OptionInfo.ShapeOf(type))
            {
                case OptionShape.Text or OptionShape.Files when name is not null:
                    workflow.ReadAsText.Add(name);
                    break;
                case OptionShape.Plugin or OptionShape.Record when name is not null:
                    foreach (var item in workflow.ValuesOf(name).SelectMany(held => held.OneOrMany))
                    {
                        VisitValue(item, option, isInParameter: true);
                    }

                    break;
                case OptionShape.Plugin when value.Kind == NodeKind.Object:
                    VisitPlugin(value, option.Declaration.Default, isInParameter);
                    break;
                case OptionShape.Record when value.Kind == NodeKind.Object:
                    VisitOptions(value, OptionInfo.Of(type), isInParameter);
                    break;
            }
        }

        List<Node> ValuesOf(Node node, bool isInParameter) =>
            !isInParameter && Workflow.ReferenceIn(node) is { } name ? [.. workflow.ValuesOf(name)] : [node];
    }
}
