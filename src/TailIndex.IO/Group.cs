namespace TailIndex.IO;

/// <summary>The rows of a table that share their labels in its <see cref="Table.Groups"/>.</summary>
/// <param name="Labels">For each column of groups, the place of the group's label in it.</param>
/// <param name="Rows">Ascending.</param>
internal sealed record Group(int[] Labels, ArraySegment<int> Rows)
{
    /// <summary>The groups that occur, in the order of their labels, the last column's varying fastest.</summary>
    public static List<Group> Of(Table table)
    {
        // A stable counting sort by each column, from the last to the first.
        int[] order = [.. Enumerable.Range(0, table.Rows)], sorted = new int[order.Length];
        foreach (Column column in table.Groups.Reverse())
        {
            int[] next = new int[column.Labels.Count + 1];
            foreach (double label in column.Values) next[(int)label + 1]++;
            for (int label = 1; label < next.Length; label++) next[label] += next[label - 1];
            foreach (int row in order) sorted[next[(int)column.Values[row]]++] = row;
            (order, sorted) = (sorted, order);
        }

        List<Group> groups = [];
        for (int start = 0, end; start < order.Length; start = end)
        {
            end = order.Length;
            foreach (Column column in table.Groups)
            {
                int same = start + 1;
                while (same < end && column.Values[order[same]] == column.Values[order[start]]) same++;
                end = same;
            }
            groups.Add(new([.. table.Groups.Select(c => (int)c.Values[order[start]])], new(order, start, end - start)));
        }
        return groups;
    }

    /// <summary>The group's rows as a table of their own.</summary>
    public Table From(Table table) => new(
        [.. table.Columns.Select(column => column with { Values = [.. Rows.Select(row => column.Values[row])] })],
        [], row => table.Place(Rows[row]));
}
