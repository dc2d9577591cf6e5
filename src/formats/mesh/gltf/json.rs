//! Reading the fields of a glTF file's JSON. A field that is absent is no fault; one of the wrong type is.

use serde_json::Value;

use crate::base::error::{Error, Result, invalid};
use crate::formats::text::excerpt;

/// The items of a list, or none if it is absent.
pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn as_index(value: &Value) -> Option<usize> {
    let number = value.as_f64().filter(|number| (0.0..9e15).contains(number) && number.fract() == 0.0)?;
    usize::try_from(number as u64).ok()
}

pub(super) fn wrong(key: &str, value: &Value, due: &str) -> Error {
    invalid!(
        "`{}` is {}, and must be {due}; export the file again",
        excerpt(key),
        excerpt(&value.to_string())
    )
}

pub(super) fn whole(object: &Value, key: &str) -> Result<Option<usize>> {
    match &object[key] {
        Value::Null => Ok(None),
        value => as_index(value).map(Some).ok_or_else(|| wrong(key, value, "a whole number")),
    }
}

pub(super) fn required(object: &Value, key: &str) -> Result<usize> {
    whole(object, key)?.ok_or_else(|| invalid!("`{key}` is missing; export the file again"))
}

/// A list of indices.
pub(super) fn indices(object: &Value, key: &str) -> Result<Vec<usize>> {
    let value = &object[key];
    let all = items(value).iter().map(as_index).collect::<Option<_>>();
    all.filter(|_| value.is_null() || value.is_array()).ok_or_else(|| wrong(key, value, "a list of indices"))
}

pub(super) fn numbers<const N: usize>(object: &Value, key: &str) -> Result<Option<[f64; N]>> {
    let value = &object[key];
    let all = items(value).iter().map(Value::as_f64).collect::<Option<Vec<_>>>();
    match all.and_then(|all| all.try_into().ok()) {
        None if !value.is_null() => Err(wrong(key, value, &format!("{N} numbers"))),
        found => Ok(found),
    }
}

/// An item of one of the file's lists, such as `nodes`.
pub(super) fn item<'a>(root: &'a Value, list: &str, index: usize) -> Result<&'a Value> {
    items(&root[list]).get(index).ok_or_else(|| {
        invalid!("there is no {list}[{index}]: the file has {}; export it again", items(&root[list]).len())
    })
}

/// Adds an item to a list of an object, which may not be there yet, and returns its index.
pub(super) fn push(object: &mut Value, list: &str, item: Value) -> usize {
    match object[list].as_array_mut() {
        Some(items) => items.push(item),
        None => object[list] = Value::Array(vec![item]),
    }
    items(&object[list]).len() - 1
}

pub(super) fn remove(object: &mut Value, key: &str) -> Option<Value> {
    object.as_object_mut()?.shift_remove(key)
}

/// Calls `visit` with a value and with all that it holds.
pub(super) fn walk(value: &Value, visit: &mut impl FnMut(&Value)) {
    visit(value);
    value
        .as_object()
        .into_iter()
        .flat_map(|fields| fields.values())
        .chain(items(value))
        .for_each(|inner| walk(inner, visit));
}

/// Takes an extension out of the whole file.
pub(super) fn remove_extension(root: &mut Value, name: &str) {
    fn clear(value: &mut Value, name: &str) {
        if let Some(extensions) = value.get_mut("extensions")
            && remove(extensions, name).is_some()
            && extensions.as_object().is_some_and(|left| left.is_empty())
        {
            remove(value, "extensions");
        }
        match value {
            Value::Object(fields) => fields.values_mut().for_each(|inner| clear(inner, name)),
            Value::Array(items) => items.iter_mut().for_each(|inner| clear(inner, name)),
            _ => {}
        }
    }
    clear(root, name);
    for list in ["extensionsUsed", "extensionsRequired"] {
        root.get_mut(list)
            .and_then(Value::as_array_mut)
            .into_iter()
            .for_each(|names| names.retain(|used| used != name));
    }
}

pub(super) fn names(list: &Value) -> impl Iterator<Item = &str> {
    items(list).iter().filter_map(Value::as_str)
}
