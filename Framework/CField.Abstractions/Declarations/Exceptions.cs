namespace CField;

/// <summary>
/// The user's input is wrong. The run ends with exit code 2 and this message, which names place and cause.
/// </summary>
/// <param name="message">What is wrong, and what would be right.</param>
/// <param name="option">The option at fault, in camelCase, so that the host can point at its line.</param>
public sealed class InputException(string message, string? option = null) : Exception(message)
{
    /// <summary>The option at fault, if there is one.</summary>
    public string? Option { get; } = option;
}

/// <summary>
/// The step cannot be done at this sweep point. Other points go on, and the run ends with exit code 1.
/// </summary>
/// <param name="message">What went wrong, and what to try.</param>
public sealed class StepFailedException(string message) : Exception(message);

/// <summary>
/// The step does not apply to this input. It is left out with this reason, and the run still succeeds.
/// </summary>
/// <param name="reason">What is missing, such as "it needs a temperature".</param>
public sealed class NotApplicableException(string reason) : Exception(reason)
{
    /// <summary>Whether the gas is not what the method assumes, which deserves a warning and not only a note.</summary>
    public bool IsMismatch { get; init; }
}
