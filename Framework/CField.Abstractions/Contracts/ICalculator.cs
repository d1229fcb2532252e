namespace CField;

/// <summary>Works out a workflow's derived parameters, since the host has no numerics of its own.</summary>
public interface ICalculator
{
    /// <summary>The value of a formula that holds only numbers.</summary>
    /// <exception cref="InputException">It cannot be read.</exception>
    double Evaluate(string formula);
}
