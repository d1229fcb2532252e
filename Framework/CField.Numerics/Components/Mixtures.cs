namespace CField.Numerics;

/// <summary>The <see cref="LinkTerm"/>s between two components at one time, in the mixture's working units.</summary>
/// <param name="A">The place of one component.</param>
/// <param name="B">That of the other.</param>
/// <param name="Coupling">g_ab.</param>
/// <param name="Tunnelling">J.</param>
public readonly record struct Link(int A, int B, double Coupling, double Tunnelling);

/// <summary>
/// A mixture as its components. Each keeps the working units of its own mass, so it is stepped and measured exactly as
/// a single gas is. Its energies are then the mixture's over its pace m/m_a, and its times are the mixture's times
/// that.
/// </summary>
public static class Mixtures
{
    /// <summary>The components, or the single gas itself.</summary>
    public static IReadOnlyList<Dynamics> Parts(this Dynamics dynamics) =>
        dynamics.Components.Count > 0 ? dynamics.Components : [dynamics];

    /// <summary>m/m_a of a component.</summary>
    public static double Pace(this Dynamics dynamics, int component) =>
        dynamics.Components.Count > 0 ? dynamics.Units.Mass / dynamics.Components[component].Units.Mass : 1;

    /// <summary>m/m_a of a component.</summary>
    public static double Pace(this Gas gas, int component) => gas.Units.Mass / gas.Components[component].Units.Mass;

    /// <summary>What joins the components at a time.</summary>
    public static Link[] Links(this Dynamics dynamics, double time = 0) =>
        dynamics.Terms.Joining([.. dynamics.Components.Select(part => part.Name!)], dynamics.Units, time);

    /// <summary>What joins components of these names at a time: one link for each pair that has any.</summary>
    /// <exception cref="InputException">A term names no component.</exception>
    public static Link[] Joining(this IReadOnlyList<EquationTerm> terms, List<string> names, Units units, double time)
    {
        int PlaceOf(string name, LinkTerm term) =>
            names.IndexOf(name) is >= 0 and var place
                ? place
                : throw new InputException(
                    $"the term '{term.Name}' joins '{name}', which is no component.{Spelling.Suggest(name, names)}",
                    "terms"
                );

        return
        [
            .. from term in terms.OfType<LinkTerm>()
            let a = PlaceOf(term.First, term)
            let b = PlaceOf(term.Second, term)
            let weight = term.WeightAt?.Invoke(time * units.Millisecond) ?? 1
            group (G: weight * term.Coupling, J: weight * term.Tunnelling * units.Millisecond) by (
                A: Math.Min(a, b),
                B: Math.Max(a, b)
            ) into pair
            let link = new Link(pair.Key.A, pair.Key.B, pair.Sum(one => one.G), pair.Sum(one => one.J))
            where link.Coupling != 0 || link.Tunnelling != 0
            select link,
        ];
    }

    /// <summary>The links of one component, each with that component as A.</summary>
    public static IEnumerable<Link> Of(this IEnumerable<Link> links, int component) =>
        from link in links
        where link.A == component || link.B == component
        select link with
        {
            A = component,
            B = link.A + link.B - component,
        };

    /// <summary>One component of a mixture's sample, as a sample of a single gas.</summary>
    public static Sample Component(this Sample sample, int index) =>
        sample.Shared((nameof(Component), index), () => new Sample(sample.Gas.Components[index], sample.Index)
        {
            Modes = sample.Spectrum().Component(index),
            Time = sample.Time * sample.Gas.Pace(index),
            Shot = sample.Shot,
            Source = sample.Source,
        });

    /// <summary>The places of two components that an option names. Null stands for the first two.</summary>
    /// <exception cref="NotApplicableException">The gas is no mixture.</exception>
    /// <exception cref="InputException">The gas lacks one of them.</exception>
    public static (int A, int B) Pair(this Gas gas, IReadOnlyList<string>? between) =>
        gas.Components.Count < 2
            ? throw new NotApplicableException("it needs a gas of several 'components'") { IsMismatch = true }
        : between is null ? (0, 1)
        : between[0] == between[1] ? throw new InputException("it needs two different components", nameof(between))
        : (gas.IndexOf(between[0], nameof(between)), gas.IndexOf(between[1], nameof(between)));
}
