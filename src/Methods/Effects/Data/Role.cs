using NatHist.Core;
using NatHist.Core.Text;

namespace NatHist.Methods.Effects.Data;

/// <summary>A column, and the option that names it.</summary>
internal sealed record Role(string Option, string Column)
{
    /// <summary>Those of the columns that are given.</summary>
    public static IEnumerable<Role> Of(string option, params IEnumerable<string?> columns) =>
        columns.OfType<string>().Select(column => new Role(option, column));

    public static void RequireDistinct(IEnumerable<Role> roles)
    {
        if (roles.GroupBy(role => Names.Normalise(role.Column)).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            var (first, second) = (repeated.First(), repeated.Last());
            throw new InputException(first.Option == second.Option
                ? $"--{first.Option} names '{first.Column}' twice. Name it once."
                : $"The column '{first.Column}' has two roles: --{first.Option} and --{second.Option} both name it. Give it one.");
        }
    }
}
