namespace CField;

/// <summary>Changes the field at one instant of an experiment. Positions count from <see cref="Gas.Origin"/>.</summary>
public interface IAction
{
    /// <summary>The component of a mixture that it acts on; null is each in turn.</summary>
    string? Component => null;

    /// <summary>
    /// Refuses a gas that the action does not fit, and returns any warnings. It is asked with the gas of a
    /// <see cref="Preview"/> before any work, and again with the real one.
    /// </summary>
    /// <exception cref="InputException">The action does not fit the gas.</exception>
    IReadOnlyList<string> Check(Gas gas) => [];

    /// <summary>The field after the action, in the same basis. The given field must stay as it is.</summary>
    /// <param name="field">The field before the action.</param>
    /// <param name="gas">The gas just before the action.</param>
    /// <param name="random">The only source of random numbers. Every shot has its own.</param>
    ModeField Apply(ModeField field, Gas gas, Random random);

    /// <summary>What measurements should know of the gas from then on.</summary>
    Gas After(Gas gas) => gas;
}
