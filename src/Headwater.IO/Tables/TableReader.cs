using Headwater.Formulas;
using Headwater.IO.Data;

namespace Headwater.IO.Tables;

/// <summary>A table that formulas can use, and how its file was understood.</summary>
/// <param name="Function">NaN where the table has no value, which a domain mask must count as outside.</param>
/// <param name="Description">For <c>check</c>.</param>
/// <param name="Warnings">Reasons to doubt it.</param>
internal sealed record LoadedTable(ITabulated Function, FileDescription Description, IReadOnlyList<Warning> Warnings);

/// <summary>Reads coefficients from files.</summary>
internal static class TableReader
{
    public static LoadedTable Read(TableOptions options, CancellationToken cancellation) => throw new NotImplementedException();
}
