# An identity provider's users: docs/scim.md.

== A reactivation within the grace keeps the account, and a later one gives a new one
scim 1 active Zoe Weber zoe@a.example user=ZWeber@sso.example
scim 1 active Zoe Lind zoe.lind@a.example user=ZWeber@sso.example
settle
try scim 1 inactive
> 1: waiting ZWeber@sso.example; due at 2027-03-04 09:00:00Z; the deletion waits for ScimGraceHours; a reactivation until then keeps the account
scim 1 inactive Zoe Deleted
wait 71h
> account ZWeber@sso.example: Zoe Lind, zoe.lind@a.example; of 1
> due for 1: offboard at 2027-03-04 09:00:00Z
scim 1 active
wait 6d
> account ZWeber@sso.example: Zoe Lind, zoe.lind@a.example; of 1
scim 1 inactive
wait 71h
scim 1 inactive
wait 1h
> no account
scim 1 active
> account ZWeber@sso.example: Zoe Lind, zoe.lind@a.example; of 1, made again
scim 1 deleted
> no account

== A deletion has no grace, and meets the removal limit
set RemovalLimit 1
scim 1 active Zoe Weber zoe@a.example
scim 2 active Ben Kato ben@a.example
settle
scim 1 deleted
settle
scim 2 deleted
> account ben@a.example: Ben Kato; of 2
> review of 2, removal_limit: delete ben@a.example
approve
> no account

== A user without a name waits as a review, and an account keeps what it had
try scim 1 active user=zweber
> 1: review; doubtful_record
scim 1 active user=zweber
> review of 1, doubtful_record: take note; nothing changes until their record does
>   The user lacks a name or an address.
scim 1 active Zoe Weber zoe@a.example user=zweber
> account zweber: Zoe Weber, zoe@a.example; of 1
scim 1 active last=Lind user=zweber
> account zweber: Zoe Lind, zoe@a.example; of 1
> review of 1, doubtful_record: take note; nothing changes until their record does
>   The user lacks a name or an address.

== An old account needs two signs from SCIM too
set ScimGraceHours 0
account zweber Zoe Weber zoe@a.example
account ben@a.example Root Admin root@a.example
account lpark Lee Park lee@a.example
try scim 1 active Zoe Weber zoe@a.example
> 1: adopted zweber; the userName is not the account's login, which Helix cannot change
scim 1 active Zoe Weber zoe@a.example
scim 2 active Ben Kato ben@a.example
scim 3 inactive Lee Park lee@a.example
> account ben@a.example: Root Admin, root@a.example; unlinked
> account lpark: Lee Park, lee@a.example; unlinked
> account zweber: Zoe Weber, zoe@a.example; of 1
> review of 2, possible_duplicate: link ben@a.example and change its email from "root@a.example" to "ben@a.example", first_name from "Root" to "Ben", last_name from "Admin" to "Kato"
>   The account has another address, but its login is their address.
> review of 3, weak_match: link lpark and delete it
>   The identity provider never had them as an active user with a name and an address, so it has not managed this account.

== A newcomer with a leaver's userName does not get their account
scim 1 active Zoe Weber zoe@a.example
settle
scim 1 inactive
wait 1d
scim 1 active Zeno Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's first_name from "Zoe" to "Zeno"
>   The user was reactivated with another first name, so the userName may be someone else's. If it is, either decision leaves them this account: run 'helixprov dismiss', and then 'helixprov send offboard --cancel'.
dismiss 1
wait 1m
cancel 1
> account zoe@a.example: Zeno Weber; of 1, made again

== A newcomer with a leaver's userName and no last name does not get it either
scim 1 active Zoe Weber zoe@a.example
settle
scim 1 inactive
wait 1d
scim 1 active Zeno zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's first_name from "Zoe" to "Zeno"
>   The user was reactivated with another first name, so the userName may be someone else's. If it is, either decision leaves them this account: run 'helixprov dismiss', and then 'helixprov send offboard --cancel'.
> review of 1, doubtful_record: take note; nothing changes until their record does
>   The user lacks a name or an address.

== An active user who gets another first and last name is asked about
scim 1 active Zoe Weber zoe@a.example
settle
scim 1 active Piotr Oneill zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's first_name from "Zoe" to "Piotr", last_name from "Weber" to "Oneill"
>   The identity provider now gives another first and last name, so the userName may be someone else's. If it is, either decision leaves them this account: run 'helixprov dismiss', and then 'helixprov send offboard --cancel'.

== A user who is deleted and made again at once gets a new account
scim 1 active Zoe Weber zoe@a.example
settle
scim 1 deleted
scim 2 active Zoe Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 2

== A cancel overrules a deactivation, and a reactivation a dismissal
scim 1 active Zoe Weber zoe@a.example
settle
scim 1 inactive
settle
cancel 1
wait 6d
> account zoe@a.example: Zoe Weber; of 1
scim 1 active
dismiss 1
settle
scim 1 inactive
scim 1 active
> account zoe@a.example: Zoe Weber; of 1, made again

== An account is handed over from HR's id, and then follows the provider
onboard 1 Zoe Weber zoe@a.example
settle
scim 2 active Zoe Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> review of 2, handover: take zoe@a.example over from person 1
>   Person 1 has their name and their address, so they may be one person.
scim 2 inactive
hand 2 zoe@a.example
replay
> account zoe@a.example: Zoe Weber; of 2
> due for 2: offboard at 2027-03-04 09:00:00Z
wait 3d
> no account

== An account whose login is the userName is asked about
account zweber Root Admin root@a.example
scim 1 active Zoe Weber zoe@a.example user=zweber
> account zweber: Root Admin, root@a.example; unlinked
> review of 1, possible_duplicate: link zweber and change its email from "root@a.example" to "zoe@a.example", first_name from "Root" to "Zoe", last_name from "Admin" to "Weber"
>   The account has another address, but its login is their userName.
