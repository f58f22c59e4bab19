namespace NatHist.Core;

/// <summary>Why a run gave no result. The values are the program's exit statuses.</summary>
internal enum FailureKind
{
    Fault = 1,
    BadInput = 2,
    NoAnswer = 3,
    Unreachable = 4,
    Interrupted = 130,
}

/// <summary>A failure that the user is told about in one message, which names the cause and the remedy.</summary>
internal class NatHistException(FailureKind kind, string message) : Exception(message)
{
    public FailureKind Kind { get; } = kind;
}

/// <summary>The data or the options are wrong.</summary>
internal sealed class InputException(string message) : NatHistException(FailureKind.BadInput, message)
{
    /// <summary>The column that a table lacks, if that is what is wrong.</summary>
    public string? MissingColumn { get; init; }
}

/// <summary>The input is well formed, but the method cannot give an answer from it.</summary>
internal sealed class NoAnswerException(string message) : NatHistException(FailureKind.NoAnswer, message);

/// <summary>The store or the cluster cannot be used.</summary>
internal sealed class UnreachableException(string message) : NatHistException(FailureKind.Unreachable, message);
